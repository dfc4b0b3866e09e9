import type { BacktestSettings } from '#shared/backtest/settings.ts';
import { SCORE_EXIT_ALL, SCORE_NO_ROTATE } from '../../../formula/backtest-setup.ts';
import { type FiledRows, fileRows } from './filed-rows.ts';
import type { Instrument } from './instrument.ts';
import { Ranking } from './ranking.ts';
import {
  isExit,
  isLongOf,
  ROW,
  readSignal,
  SIGNAL,
  type Signal,
  TIMING,
  timingOf,
  typeOf,
} from './signals.ts';

/** One bar's signals: the best entries in the order of their rank, then the scale and exit signals. */
export interface BarSignals {
  signals: Signal[];
  /** How many entries `signals` leaves out, for `SignalBook.entry` to give. */
  withheld: number;
  /** How many entries ranked too low to be kept. */
  dropped: number;
  /** In rotation, what a special score asks of the whole bar. */
  order: 'hold' | 'exitAll' | undefined;
}

/** All symbols' signals, filed by bar. They become objects only when their bar is asked for. */
export class SignalBook {
  readonly ranksApart: boolean;
  private readonly instruments: Instrument[];
  private readonly filed: FiledRows;
  private readonly kept: number;
  private readonly ranking: Ranking;
  private readonly shortRanking: Ranking;
  private rankedBar = -1;

  constructor(instruments: Instrument[], time: Float64Array, settings: BacktestSettings) {
    this.instruments = instruments;
    this.filed = fileRows(instruments, time);
    this.ranksApart = settings.SeparateLongShortRank;
    this.kept = Math.max(settings.MaxEntryRank || 2 * settings.MaxOpenPositions, settings.WorstRankHeld);
    this.ranking = new Ranking(this.filed.rows, this.kept);
    this.shortRanking = this.ranksApart ? new Ranking(this.filed.rows, this.kept) : this.ranking;
  }

  at(bar: number): BarSignals {
    const { starts } = this.filed;
    const { dropped, order } = this.rank(bar);
    const signals: Signal[] = [];
    for (let place = 0; place < this.ranking.length; place++) signals.push(this.entry(bar, place));
    for (let row = starts[2 * bar + 1]; row < starts[2 * bar + 2]; row++) signals.push(this.read(row));
    return { signals, withheld: 0, dropped, order };
  }

  /**
   * For a portfolio that acts at once, and ranks both sides together. It withholds the entries, as most find no
   * room, and leaves out the exits of symbols that cannot be held.
   */
  inBrief(bar: number): BarSignals {
    const { rows, owners, starts } = this.filed;
    const signals: Signal[] = [];
    const [start, end] = [starts[2 * bar + 1], starts[2 * bar + 2]];
    let entry = starts[2 * bar];
    for (let row = start; row < end; row++) {
      const [code, owner] = [rows[row * ROW.width + ROW.code], owners[row]];
      if (isExit(typeOf(code)) && this.instruments[owner].held.length === 0) {
        if (timingOf(code) === TIMING.before) continue;
        // It may yet be opened on this bar, by an entry or by a scale-in next to this row.
        while (entry < start && owners[entry] < owner) entry++;
        const mayOpen = entry < start && owners[entry] === owner;
        if (!mayOpen && owners[row - 1] !== owner && owners[row + 1] !== owner) continue;
      }
      signals.push(this.read(row));
    }
    const entries = start - starts[2 * bar];
    const withheld = Math.min(entries, this.kept);
    return { signals, withheld, dropped: entries - withheld, order: undefined };
  }

  /** A bar's entry by its rank, from 0. */
  entry(bar: number, place: number): Signal {
    if (bar !== this.rankedBar) this.rank(bar);
    return this.read(this.ranking.best[place]);
  }

  private rank(bar: number): Pick<BarSignals, 'dropped' | 'order'> {
    const { ranking, shortRanking } = this;
    const { rows, starts } = this.filed;
    ranking.length = 0;
    shortRanking.length = 0;
    let order: BarSignals['order'];
    let entries = 0;
    for (let row = starts[2 * bar], end = starts[2 * bar + 1]; row < end; row++) {
      const code = rows[row * ROW.width + ROW.code];
      if (typeOf(code) === SIGNAL.rank) {
        const score = rows[row * ROW.width + ROW.score];
        if (score === SCORE_EXIT_ALL) order = 'exitAll';
        else if (score === SCORE_NO_ROTATE) order ??= 'hold';
        if (score === 0 || score === SCORE_EXIT_ALL || score === SCORE_NO_ROTATE) continue;
      }
      entries++;
      (isLongOf(code) ? ranking : shortRanking).add(row);
    }
    if (this.ranksApart) ranking.alternateWith(shortRanking);
    this.rankedBar = bar;
    return { dropped: entries - ranking.length, order };
  }

  private read(row: number): Signal {
    const { rows, owners } = this.filed;
    return readSignal(this.instruments[owners[row]], row * ROW.width, rows);
  }
}
