import { EXIT } from '#shared/backtest/outcome.ts';
import type { BacktestSettings } from '#shared/backtest/settings.ts';
import type { BacktestSetup } from '../../../formula/backtest-setup.ts';
import type { Account, Timeline } from './account.ts';
import { Dealer, type Order } from './dealer.ts';
import type { Instrument } from './instrument.ts';
import type { Refusal } from './journal.ts';
import type { Position } from './position.ts';
import { type BarSignals, SignalBook } from './signal-book.ts';
import { IGNORED, isEntry, isExit, isScale, ROW, SIGNAL, type Signal, TIMING } from './signals.ts';

export type BacktestMode = NonNullable<BacktestSetup['mode']>;

export interface PortfolioSetup {
  instruments: Instrument[];
  timeline: Timeline;
  settings: BacktestSettings;
  mode: BacktestMode;
  isDetailed: boolean;
}

const SIGNAL_NAMES = ['Rank', 'Buy', 'Sell', 'Short', 'Cover', 'Scale in', 'Scale out'];

/** The second phase: one account acts on all symbols' signals, bar by bar. */
export class Portfolio {
  readonly dealer: Dealer;
  readonly account: Account;
  readonly book: SignalBook;
  private readonly settings: BacktestSettings;
  private readonly mode: BacktestMode;
  private readonly holdsMany: boolean;

  constructor({ instruments, timeline, settings, mode, isDetailed }: PortfolioSetup) {
    this.settings = settings;
    this.mode = mode;
    this.holdsMany = mode.endsWith('Multi');
    this.dealer = new Dealer(timeline, settings, isDetailed);
    this.account = this.dealer.account;
    this.book = new SignalBook(instruments, timeline.time, settings);
  }

  /** `onProgress` is called now and then, and may throw to cancel. */
  run(onProgress?: () => void): void {
    const { account, book } = this;
    const { isDetailed } = this.dealer.journal;
    const isBrief = !isDetailed && !book.ranksApart && this.mode !== 'rotational';
    if (!isDetailed) account.putOffValuing();
    for (let bar = 0; bar < account.timeline.time.length; bar++) {
      if (bar % 128 === 127) onProgress?.();
      this.process(bar, isBrief ? book.inBrief(bar) : book.at(bar));
    }
    account.finish();
  }

  process(bar: number, found: BarSignals): void {
    const { dealer } = this;
    this.account.advance(bar);
    const stopsFirst = !this.settings.ActivateStopsImmediately;
    if (stopsFirst) dealer.applyStops();
    const signals = found.signals.some(isIgnored)
      ? found.signals.filter((signal) => !isIgnored(signal))
      : found.signals;
    if (dealer.journal.isDetailed) this.describe(signals);
    if (this.mode === 'rotational') this.rotate(signals, found.order);
    else {
      for (const signal of signals)
        if (isExit(signal.type) && signal.timing !== TIMING.after) this.exit(signal);
      for (const signal of signals) if (isScale(signal.type)) this.scale(signal);
      if (found.withheld > 0) this.enterWithheld(found.withheld);
      else this.enterAll(signals);
      if (found.dropped > 0) dealer.journal.refused('', 'rank', found.dropped);
      for (const signal of signals)
        if (isExit(signal.type) && this.actsAfterEntries(signal)) this.exit(signal);
    }
    if (!stopsFirst) dealer.applyStops();
    dealer.closeBar();
  }

  /** An entry that a custom procedure makes, with or without a signal. The limits on positions still hold. */
  enterAnyway(order: Order): boolean {
    if (!this.holdsMany && order.instrument.held.length > 0) return false;
    return typeof this.enter(order, true) !== 'string';
  }

  private actsAfterEntries({ timing }: Signal): boolean {
    return timing === TIMING.after || (timing === TIMING.either && this.settings.AllowSameBarExit);
  }

  private exit({ instrument, isLong, price, reason }: Signal): void {
    // In regular mode the first phase has seen to the holding time.
    const isFree = this.mode === 'regular' || reason === EXIT.delisted;
    for (const position of instrument.held) {
      if (position.isLong === isLong && (isFree || !this.dealer.isLocked(position)))
        this.dealer.exit(position, price, reason);
    }
  }

  /** A scale-in with nothing to add to opens a position. */
  private scale(signal: Signal): void {
    const { dealer } = this;
    const increases = signal.type === SIGNAL.scaleIn;
    const { held } = signal.instrument;
    if (held.length === 0 && increases) this.enter(signal);
    for (const position of held) {
      if (position.isLong === signal.isLong && (increases || !dealer.isLocked(position)))
        dealer.scale(position, increases, signal.price, signal.size);
    }
  }

  private enterAll(signals: Signal[]): void {
    let isOutOfCash = false;
    for (const signal of signals) if (isEntry(signal.type)) isOutOfCash = this.offer(signal, isOutOfCash);
  }

  private enterWithheld(count: number): void {
    const { account } = this;
    let isOutOfCash = false;
    let place = 0;
    // In regular mode no entry is surplus, so those that find no room can be counted unread.
    for (; place < count && !(this.mode === 'regular' && this.isFull); place++) {
      const signal = this.book.entry(account.bar, place);
      if (!isIgnored(signal)) isOutOfCash = this.offer(signal, isOutOfCash);
    }
    if (place < count) this.dealer.journal.refused('', 'positions', count - place);
  }

  /** Gives whether the cash has run out, for this entry or for one of higher rank. */
  private offer(signal: Signal, isOutOfCash: boolean): boolean {
    if (!this.isCandidate(signal)) return isOutOfCash;
    if (isOutOfCash) this.dealer.journal.refused(signal.instrument.symbol, 'behindCash');
    else if (this.mode !== 'rotational' || !this.limitReached(signal)) return this.enter(signal) === 'cash';
    return isOutOfCash;
  }

  /** Outside regular mode, only the positions held can tell which entries are surplus. */
  private isCandidate({ instrument, isLong }: Signal): boolean {
    const { held } = instrument;
    if (held.length > 0 && !(this.holdsMany && held[0].isLong === isLong)) return false;
    if (this.mode === 'regular') return true;
    const last = instrument.lastExit;
    if (last?.exitBar !== this.account.bar) return true;
    if (this.mode === 'rotational') return true;
    if (!this.settings.AllowSameBarExit) return false;
    const wasStopped = last.exitReason > EXIT.signal && last.exitReason <= EXIT.ruin;
    return wasStopped || last.isLong !== isLong || this.holdsMany || instrument.holding.HoldMinBars > 0;
  }

  private get isFull(): boolean {
    return this.account.open.length >= this.settings.MaxOpenPositions;
  }

  private limitReached({ isLong }: Order): Refusal | undefined {
    const { open } = this.account;
    if (this.isFull) return 'positions';
    const most = isLong ? this.settings.MaxOpenLong : this.settings.MaxOpenShort;
    return most > 0 && open.filter((held) => held.isLong === isLong).length >= most ? 'side' : undefined;
  }

  private enter(signal: Order, followsStops = this.mode !== 'regular'): Position | Refusal {
    const { dealer } = this;
    const refusal = this.limitReached(signal) ?? (dealer.awaitsReEntry(signal.instrument) && 'reEntry');
    if (!refusal) return dealer.enter(signal, followsStops);
    dealer.journal.refused(signal.instrument.symbol, refusal);
    return refusal;
  }

  private rotate(signals: Signal[], order: BarSignals['order']): void {
    const { dealer, settings } = this;
    const ranked = signals.filter(({ type }) => type === SIGNAL.rank);
    if (order !== 'hold') {
      const good = ranked.slice(0, Math.max(settings.WorstRankHeld, settings.MaxOpenPositions));
      for (const position of [...this.account.open]) {
        const instrument = dealer.instrumentOf(position);
        const holdsRank = good.some(
          (rank) => rank.instrument === instrument && rank.isLong === position.isLong,
        );
        if (order !== 'exitAll' && (holdsRank || dealer.isLocked(position))) continue;
        const price = priceAt(instrument, this.account.time) ?? (order && position.price);
        if (price !== undefined) dealer.exit(position, price, EXIT.signal);
      }
      if (!order) this.enterAll(ranked);
    }
    for (const signal of signals) if (isExit(signal.type)) this.exit(signal);
  }

  private describe(signals: Signal[]): void {
    const entries = signals
      .filter(({ type }) => !isExit(type))
      .map(
        ({ instrument, type, score }) =>
          `${SIGNAL_NAMES[type]} ${instrument.symbol} (${+score.toPrecision(6)})`,
      );
    if (entries.length > 0) this.dealer.journal.write('', `Candidates by score: ${entries.join(', ')}`);
  }
}

const isIgnored = ({ price }: Signal) => price === IGNORED;

/** The trade price of a symbol in rotation; undefined where it has no bar, and so cannot trade. */
function priceAt({ rows }: Instrument, time: number): number | undefined {
  let [low, high] = [0, rows.length / ROW.width];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rows[middle * ROW.width + ROW.time] < time) low = middle + 1;
    else high = middle;
  }
  return rows[low * ROW.width + ROW.time] === time ? rows[low * ROW.width + ROW.price] : undefined;
}
