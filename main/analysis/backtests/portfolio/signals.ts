import type { BacktestSettings } from '#shared/backtest/settings.ts';
import type { Instrument } from './instrument.ts';
import type { Contract } from './position.ts';
import type { StopRule } from './stops.ts';

/** As a signal object's Type has them. */
export const SIGNAL = { rank: 0, buy: 1, sell: 2, short: 3, cover: 4, scaleIn: 5, scaleOut: 6 } as const;

/** Whether an exit comes before its bar's entries or after them; `either` leaves it to the positions held. */
export const TIMING = { before: 0, after: 1, either: 2 } as const;

/** A symbol's signals are rows of these numbers, in the order of time. */
export const ROW = { time: 0, code: 1, price: 2, size: 3, score: 4, width: 5 } as const;

export const encodeSignal = (type: number, isLong: boolean, timing = 0, reason = 0) =>
  type | (isLong ? 8 : 0) | (timing << 4) | (reason << 6);
export const typeOf = (code: number) => code & 7;
export const isLongOf = (code: number) => (code & 8) !== 0;
export const timingOf = (code: number) => (code >> 4) & 3;

/** The settings that a formula may vary by symbol. */
export type HoldingRules = Pick<
  BacktestSettings,
  'HoldMinBars' | 'HoldMinDays' | 'EarlyExitBars' | 'EarlyExitDays' | 'EarlyExitFee'
>;

/** What the first phase found for one symbol. */
export interface SymbolSignals {
  symbol: string;
  rows: Float64Array;
  contract: Contract;
  holding: HoldingRules;
  /** For the portfolio to follow. An array of amounts has one for each of the symbol's own bars. */
  stops: StopRule[];
  /** The stop levels of the trade that is open at the end, where the first phase followed them. */
  resting?: { stopLoss?: number; target?: number };
}

/** A custom procedure may change any of it. A price of IGNORED passes the signal over. */
export interface Signal {
  instrument: Instrument;
  type: number;
  isLong: boolean;
  timing: number;
  reason: number;
  price: number;
  size: number;
  score: number;
  contract: Contract;
}

export const IGNORED = -1;

export const isEntry = (type: number) => type === SIGNAL.buy || type === SIGNAL.short || type === SIGNAL.rank;
export const isExit = (type: number) => type === SIGNAL.sell || type === SIGNAL.cover;
export const isScale = (type: number) => type >= SIGNAL.scaleIn;

export function readSignal(instrument: Instrument, offset: number, rows = instrument.rows): Signal {
  const code = rows[offset + ROW.code] | 0;
  return {
    instrument,
    type: typeOf(code),
    isLong: isLongOf(code),
    timing: timingOf(code),
    reason: code >> 6,
    price: rows[offset + ROW.price],
    size: rows[offset + ROW.size],
    score: rows[offset + ROW.score],
    contract: instrument.contract,
  };
}

const SLAB = 4096 * ROW.width;

/** Collects rows. Many symbols' rows share a slab, as a buffer for each is slow to make and to send. */
export class RowWriter {
  private rows = new Float64Array(0);
  private start = 0;
  private end = 0;

  add(time: number, code: number, price: number, size: number, score: number): void {
    if (this.end === this.rows.length) {
      const begun = this.take();
      this.rows = new Float64Array(Math.max(SLAB, 2 * begun.length));
      this.rows.set(begun);
      this.start = 0;
      this.end = begun.length;
    }
    const { rows, end } = this;
    rows[end + ROW.time] = time;
    rows[end + ROW.code] = code;
    rows[end + ROW.price] = price;
    rows[end + ROW.size] = size;
    rows[end + ROW.score] = score;
    this.end += ROW.width;
  }

  take(): Float64Array {
    const rows = this.rows.subarray(this.start, this.end);
    this.start = this.end;
    return rows;
  }
}
