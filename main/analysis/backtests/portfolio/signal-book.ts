import type { BacktestSettings } from '#shared/backtest/settings.ts';
import { SCORE_EXIT_ALL, SCORE_NO_ROTATE } from '../../../formula/backtest-setup.ts';
import type { Instrument } from './instrument.ts';
import { blankSignal, isEntry, isExit, ROW, readSignal, SIGNAL, type Signal, typeOf } from './signals.ts';
import { barFinder } from './timeline.ts';

/** One bar's signals: the best entries in the order of their rank, then the scale and exit signals. */
export interface BarSignals {
  signals: Signal[];
  /** How many entries ranked too low to be kept. */
  dropped: number;
  /** In rotation, what a special score asks of the whole bar. */
  order?: 'hold' | 'exitAll';
}

const NO_SIGNALS: BarSignals = { signals: [], dropped: 0 };

/** All symbols' signals, filed by bar. They become objects only when their bar is asked for. */
export class SignalBook {
  private readonly instruments: Instrument[];
  private readonly ranksApart: boolean;
  private readonly kept: number;
  /** The rows again, bar after bar and within a bar by symbol, so that reading them never jumps about. */
  private readonly rows: Float64Array;
  private readonly owners: Int32Array;
  /** Where each bar's rows begin. */
  private readonly starts: Int32Array;
  private readonly reused: Signal[] = [];

  constructor(instruments: Instrument[], time: Float64Array, settings: BacktestSettings) {
    this.instruments = instruments;
    this.ranksApart = settings.SeparateLongShortRank;
    this.kept = Math.max(settings.MaxEntryRank || 2 * settings.MaxOpenPositions, settings.WorstRankHeld);
    const bars = barsOfRows(instruments, time);
    this.starts = startsOf(bars, time.length);
    this.rows = new Float64Array(bars.length * ROW.width);
    this.owners = new Int32Array(bars.length);
    this.file(bars);
  }

  /**
   * `areActedOn`: they go straight to the portfolio, so the exits of symbols that it cannot hold are left out, and
   * the next call reuses the objects.
   */
  at(bar: number, areActedOn = false): BarSignals {
    const { rows, owners, instruments } = this;
    const [start, end] = [this.starts[bar], this.starts[bar + 1]];
    if (start === end) return NO_SIGNALS;
    const best: Signal[] = [];
    const bestShort: Signal[] = this.ranksApart ? [] : best;
    const result: BarSignals = { signals: best, dropped: 0, order: undefined };
    for (let row = start; row < end; row++) {
      const offset = row * ROW.width;
      const code = rows[offset + ROW.code];
      const type = typeOf(code);
      if (!isEntry(type)) continue;
      const score = rows[offset + ROW.score];
      if (type === SIGNAL.rank) {
        if (score === SCORE_EXIT_ALL) result.order = 'exitAll';
        else if (score === SCORE_NO_ROTATE) result.order ??= 'hold';
        if (score === 0 || score === SCORE_EXIT_ALL || score === SCORE_NO_ROTATE) continue;
      }
      const list = code & 8 ? best : bestShort;
      if (list.length >= this.kept) {
        result.dropped++;
        if (Math.abs(score) < Math.abs(list[this.kept - 1].score)) continue;
      }
      insertByRank(list, this.read(row, areActedOn ? row - start : -1));
      if (list.length > this.kept) list.pop();
    }
    if (this.ranksApart) result.signals = alternate(best, bestShort);
    for (let row = start; row < end; row++) {
      const type = typeOf(rows[row * ROW.width + ROW.code]);
      if (isEntry(type)) continue;
      const owner = owners[row];
      const isAlone =
        (row === start || owners[row - 1] !== owner) && (row + 1 === end || owners[row + 1] !== owner);
      if (areActedOn && isAlone && isExit(type) && instruments[owner].held.length === 0) continue;
      result.signals.push(this.read(row, areActedOn ? row - start : -1));
    }
    return result;
  }

  /** Into the reused object at `place`, or below 0 into a new one. */
  private read(row: number, place: number): Signal {
    const { reused } = this;
    const instrument = this.instruments[this.owners[row]];
    while (reused.length <= place) reused.push(blankSignal(instrument));
    return readSignal(instrument, row * ROW.width, this.rows, place < 0 ? undefined : reused[place]);
  }

  private file(bars: Int32Array): void {
    const { instruments, owners, rows: filed } = this;
    const nextPlaces = this.starts.slice();
    let row = 0;
    for (let owner = 0; owner < instruments.length; owner++) {
      const { rows } = instruments[owner];
      for (let offset = 0; offset < rows.length; offset += ROW.width) {
        const place = nextPlaces[bars[row++]]++;
        owners[place] = owner;
        for (let field = 0; field < ROW.width; field++)
          filed[place * ROW.width + field] = rows[offset + field];
      }
    }
  }
}

function barsOfRows(instruments: Instrument[], time: Float64Array): Int32Array {
  const bars = new Int32Array(instruments.reduce((sum, { rows }) => sum + rows.length / ROW.width, 0));
  const barAt = barFinder(time, bars.length);
  let row = 0;
  for (const { rows } of instruments) {
    for (let offset = 0; offset < rows.length; offset += ROW.width)
      bars[row++] = barAt(rows[offset + ROW.time]);
  }
  return bars;
}

function startsOf(bars: Int32Array, barCount: number): Int32Array {
  const starts = new Int32Array(barCount + 1);
  for (let row = 0; row < bars.length; row++) starts[bars[row] + 1]++;
  for (let bar = 1; bar <= barCount; bar++) starts[bar] += starts[bar - 1];
  return starts;
}

/** Signals arrive alphabetically and long first, which settles what score and size do not. */
function insertByRank(list: Signal[], signal: Signal): void {
  const score = Math.abs(signal.score);
  let at = list.length;
  for (; at > 0; at--) {
    const ahead = list[at - 1];
    const lead = score - Math.abs(ahead.score) || Math.abs(signal.size) - Math.abs(ahead.size);
    if (!(lead > 0)) break;
    list[at] = ahead;
  }
  list[at] = signal;
}

function alternate(longs: Signal[], shorts: Signal[]): Signal[] {
  const merged: Signal[] = [];
  for (let at = 0; at < longs.length || at < shorts.length; at++) {
    if (at < longs.length) merged.push(longs[at]);
    if (at < shorts.length) merged.push(shorts[at]);
  }
  return merged;
}
