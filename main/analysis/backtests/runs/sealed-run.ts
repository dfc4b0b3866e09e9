import type { Metrics } from '#shared/backtest/metric-list.ts';
import { measure } from '#shared/backtest/metrics.ts';
import type { Outcome, Trade } from '#shared/backtest/outcome.ts';
import type { Bars } from '#shared/bars.ts';
import { decodeWire, encodeWire } from '#shared/contract/wire.ts';
import { UserError } from '#shared/errors.ts';
import { type PackedTrades, TradeRows, unpackTrades } from '../portfolio/trade-rows.ts';

const FORMAT = 1;

/** An outcome made ready to store, so that the main thread never handles its trades one by one. */
export interface SealedRun extends Pick<Outcome, 'interval' | 'settings' | 'notes' | 'failures'> {
  metrics: Metrics;
  /** For ~~~EQUITY. */
  equity: Bars;
  bytes: Uint8Array<ArrayBuffer>;
  /** Symbols that the strategy read without trading them. */
  symbolsRead: string[];
  /** What the strategy called itself, if it did. */
  name?: string;
}

interface Stored extends Omit<Outcome, 'trades'>, PackedTrades {
  format: number;
  custom?: (Trade['custom'] | null)[];
}

export function seal(outcome: Outcome, symbolsRead: string[] = []): SealedRun {
  const { trades, ...rest } = outcome;
  const rows = new TradeRows(trades.length);
  for (const trade of trades) rows.add(trade);
  const custom = trades.some((trade) => trade.custom)
    ? trades.map((trade) => trade.custom ?? null)
    : undefined;
  const stored: Stored = { format: FORMAT, ...rest, ...rows.packed(), custom };
  const { interval, settings, notes, failures } = outcome;
  const [metrics, equity] = [measure(outcome), equityBars(outcome)];
  return { interval, settings, notes, failures, metrics, equity, bytes: encodeWire(stored), symbolsRead };
}

export function unseal(bytes: Uint8Array): Outcome {
  const { format, symbols, rows, custom, ...rest } = decodeWire(bytes) as Stored;
  if (format !== FORMAT) throw new UserError('This run was stored by another version of Tickwright.');
  const trades = unpackTrades({ symbols, rows });
  for (const [at, metrics] of custom?.entries() ?? []) if (metrics) trades[at].custom = metrics;
  return { ...rest, trades };
}

/** In AmiBroker's layout: long-only equity, short-only equity, cash, equity, and the positions as open interest. */
export function equityBars({ curve, settings }: Pick<Outcome, 'curve' | 'settings'>): Bars {
  return {
    time: curve.time,
    open: curve.longProfit.map((profit) => settings.InitialEquity + profit),
    high: curve.shortProfit.map((profit) => settings.InitialEquity + profit),
    low: curve.cash,
    close: curve.equity,
    volume: new Float64Array(curve.time.length),
    openInterest: curve.positions,
  };
}
