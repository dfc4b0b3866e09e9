import type { BacktestSettings } from '#shared/backtest/settings.ts';
import type { Bars } from '#shared/bars.ts';
import type { SymbolInfo } from '#shared/symbols.ts';
import type { Contract, Position } from './position.ts';
import type { SymbolSignals } from './signals.ts';
import { stopRules } from './stops.ts';

/** A symbol in one portfolio's walk. */
export interface Instrument extends SymbolSignals {
  bars(): Bars;
  /** Its open positions. The dealer replaces the list, so exits do not change one that is being walked. */
  held: readonly Position[];
  lastExit: Position | undefined;
  /** The bars for which the stop behind `lastExit` forbids an entry. */
  reEntryDelay: number;
}

export const NONE_HELD: readonly Position[] = [];

export function newInstrument(
  { symbol, rows, contract, holding, stops, resting }: SymbolSignals,
  bars: () => Bars,
): Instrument {
  return {
    symbol,
    rows,
    contract,
    holding,
    stops,
    resting,
    bars,
    held: NONE_HELD,
    lastExit: undefined,
    reEntryDelay: 0,
  };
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
  return newInstrument(signals, () => bars);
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
