import type { BacktestSettings } from '#shared/backtest/settings.ts';
import type { Bars } from '#shared/bars.ts';
import type { SymbolInfo } from '#shared/symbols.ts';
import type { Contract, Position } from './position.ts';
import type { HoldingRules, SymbolSignals } from './signals.ts';
import { type StopRule, stopRules } from './stops.ts';

export const NONE_HELD: readonly Position[] = [];

/**
 * A symbol in one portfolio's walk. Were it made by an object literal, V8 would learn to place it among the
 * long-lived objects, where it keeps all of a finished walk alive until the next full collection.
 */
export class Instrument implements SymbolSignals {
  readonly symbol: string;
  readonly rows: Float64Array;
  readonly contract: Contract;
  readonly holding: HoldingRules;
  readonly stops: StopRule[];
  readonly resting: SymbolSignals['resting'];
  readonly bars: () => Bars;
  /** Its open positions. The dealer replaces the list, so exits do not change one that is being walked. */
  held = NONE_HELD;
  lastExit: Position | undefined;
  /** The bars for which the stop behind `lastExit` forbids an entry. */
  reEntryDelay = 0;

  constructor(signals: SymbolSignals, bars: () => Bars) {
    this.symbol = signals.symbol;
    this.rows = signals.rows;
    this.contract = signals.contract;
    this.holding = signals.holding;
    this.stops = signals.stops;
    this.resting = signals.resting;
    this.bars = bars;
  }
}

/** For orders that come from elsewhere. It trades by the settings alone. */
export function instrumentWithoutSignals(
  info: SymbolInfo,
  bars: Bars,
  settings: BacktestSettings,
): Instrument {
  const signals = {
    symbol: info.symbol,
    rows: new Float64Array(),
    contract: contractOf(info, settings),
    holding: settings,
    stops: stopRules(settings),
  };
  return new Instrument(signals, () => bars);
}

/** The formula's values, else the symbol's, else the settings'. */
export function contractOf(
  info: SymbolInfo,
  settings: BacktestSettings,
  own: Partial<Contract> = {},
): Contract {
  const { FuturesMode } = settings;
  return {
    lot: Math.max(0, own.lot ?? info.lotSize) || settings.RoundLotSize,
    tick: Math.max(0, own.tick ?? info.tickSize) || settings.TickSize,
    pointValue: (FuturesMode && Math.max(0, own.pointValue ?? info.pointValue)) || 1,
    deposit: FuturesMode ? (own.deposit ?? info.marginDeposit) : 0,
  };
}
