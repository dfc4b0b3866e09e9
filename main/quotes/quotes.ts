import { type Bar, type Bars, lastAtOrBefore } from '#shared/bars.ts';
import { Emitter } from '#shared/emitter.ts';
import { UserError } from '#shared/errors.ts';
import { canResample, type Interval, intervalLength, intervalName } from '#shared/interval.ts';
import type { SeriesSummary, SymbolInfo } from '#shared/symbols.ts';
import type { RunTask } from '#shared/tasks.ts';
import type { Database } from '../storage/database.ts';
import { BarStore, type QuoteChanges, type SeriesWrite } from './bar-store.ts';
import { CacheFiller } from './cache-filler.ts';
import { Catalogue } from './catalogue.ts';
import { LiveTails } from './live-tails.ts';
import { cacheKey, SeriesCache } from './series-cache.ts';
import { type BarWindow, type SeriesHandle, SeriesLoader } from './series-loader.ts';
import { symbolKey } from './symbol-table.ts';
import type { QuoteTasks } from './tasks.ts';

export const CACHE_BUDGET = 1024 * 2 ** 20;

export interface QuoteChange {
  symbols: string[];
  /** A `tick` changed or added a live bar. `stored` may have changed anything, or removed the symbols. */
  kind: 'tick' | 'stored';
}

/** The main thread's face of the stored and live bars. Heavy reads and all writes go to worker threads. */
export class Quotes {
  readonly changes = new Emitter<QuoteChange>();
  readonly cacheFiller: CacheFiller;
  private readonly catalogue: Catalogue;
  private readonly cache = new SeriesCache(CACHE_BUDGET);
  private readonly tails = new LiveTails();
  private readonly revisions = new Map<string, number>();
  private readonly loader: SeriesLoader;
  private readonly run: RunTask<QuoteTasks>;
  private lastRevision = 0;
  private writes: Promise<unknown> = Promise.resolve();

  constructor(database: Database, run: RunTask<QuoteTasks>) {
    this.catalogue = new Catalogue(database);
    this.loader = new SeriesLoader(new BarStore(database));
    this.cacheFiller = new CacheFiller(this.cache, this.catalogue, run);
    this.run = run;
    this.catalogue.reload();
  }

  info(symbol: string): SymbolInfo | undefined {
    return this.catalogue.get(symbol)?.info;
  }

  requireInfo(symbol: string): SymbolInfo {
    const info = this.info(symbol);
    if (!info) throw new UserError(`There is no symbol ${symbol}. Import or download its quotes first.`);
    return info;
  }

  /** In alphabetical order. */
  symbols(): SymbolInfo[] {
    return this.catalogue.all().map(({ info }) => info);
  }

  /** What is on disk, for one symbol or all, shortest interval first. */
  summaries(symbol?: string): SeriesSummary[] {
    const entries = symbol === undefined ? this.catalogue.all() : [this.catalogue.get(symbol)];
    return entries.flatMap((entry) =>
      (entry?.series ?? [])
        .map(({ revision: _, ...summary }) => summary)
        .sort((a, b) => intervalLength(a.interval) - intervalLength(b.interval)),
    );
  }

  /** The intervals that it has bars for, on disk or live, shortest first. */
  intervals(symbol: string): Interval[] {
    const stored = this.catalogue.get(symbol)?.series.map(({ interval }) => interval) ?? [];
    const all = new Set([...stored, ...this.tails.intervals(symbol)]);
    return [...all].sort((a, b) => intervalLength(a) - intervalLength(b));
  }

  /** For a worker's SeriesLoader. Undefined if the symbol has no bars from which that interval can be made. */
  locate(symbol: string, interval: Interval): SeriesHandle | undefined {
    const entry = this.catalogue.get(symbol);
    const exact = entry?.series.find((candidate) => candidate.interval === interval);
    const stored =
      exact?.interval ?? this.intervals(symbol).findLast((source) => canResample(source, interval));
    if (!entry || !stored) return undefined;
    const series = exact ?? entry.series.find((candidate) => candidate.interval === stored);
    return {
      info: entry.info,
      interval,
      stored,
      storedBars: series?.bars ?? 0,
      revision: this.revisionOf(symbol),
      packed: series && this.cache.get(cacheKey(series), series.revision),
      tail: this.tails.get(symbol, stored),
    };
  }

  /** Changes whenever the symbol's bars or information do. */
  revisionOf(symbol: string): number {
    return this.revisions.get(symbolKey(symbol)) ?? 0;
  }

  /** As `locate`, but says why there are no bars. */
  require(symbol: string, interval: Interval): SeriesHandle {
    const handle = this.locate(symbol, interval);
    if (handle) return handle;
    const name = this.requireInfo(symbol).symbol;
    const held = this.intervals(symbol).map(intervalName).join(' and ');
    if (!held) throw new UserError(`${name} has no quotes yet.`);
    throw new UserError(
      `${name} has bars of ${held}, from which bars of ${intervalName(interval)} cannot be made.`,
    );
  }

  async bars(symbol: string, interval: Interval, window?: BarWindow): Promise<Bars> {
    return this.run('quotes.load', { handle: this.require(symbol, interval), window });
  }

  /** The last few bars of an interval in `intervals(symbol)`. It reads a chunk or two on this thread. */
  latestBars(symbol: string, interval: Interval, count: number): Bars | undefined {
    const handle = this.locate(symbol, interval);
    return handle && this.loader.loadWindow(handle, { count });
  }

  /** Stores the changes wholly or not at all, after all that were asked for before. */
  apply(changes: QuoteChanges): Promise<void> {
    return this.inTurn(async () => {
      const superseded = (changes.series ?? []).map((write) => ({
        ...write,
        rows: this.tails.get(write.symbol, write.interval).filter((bar) => covers(write, bar.time)),
      }));
      await this.run('quotes.apply', changes);
      for (const { symbol, interval, rows } of superseded) {
        this.tails.forget(symbol, interval, (bar) => rows.includes(bar));
      }
      for (const { symbol, interval } of changes.remove ?? []) {
        for (const live of interval ? [interval] : this.tails.intervals(symbol))
          this.tails.forget(symbol, live);
      }
      this.reload();
    });
  }

  /** Adds or replaces a live bar of a known symbol. It counts at once, and reaches the disk with `saveLive`. */
  updateLive(symbol: string, interval: Interval, bar: Bar): void {
    const info = this.info(symbol);
    if (!info || !Object.values(bar).every(Number.isFinite)) return;
    this.tails.put(symbol, interval, bar);
    this.announce({ symbols: [info.symbol], kind: 'tick' });
  }

  saveLive(which: 'closed' | 'all'): Promise<void> {
    return this.inTurn(async () => {
      const { series, markSaved } = this.tails.unsaved(which);
      if (series.length === 0) return;
      await this.run('quotes.apply', { series });
      markSaved();
      // The bars are the same as before, so nobody needs to hear of it.
      const saved = new Set(series.map(({ symbol }) => symbolKey(symbol)));
      this.reload((symbol) => !saved.has(symbolKey(symbol)));
    });
  }

  /** Takes in what a task wrote through its own BarStore. Call it however the task ended. */
  reload(isNews: (symbol: string) => boolean = () => true): void {
    const symbols = this.catalogue.reload().flatMap(({ before, after }) => {
      for (const old of before?.series ?? []) {
        const isKept = after?.series.some(({ revision }) => revision === old.revision);
        if (!isKept) this.cache.drop(cacheKey(old));
      }
      return (after ?? before)?.info.symbol ?? [];
    });
    const news = symbols.filter(isNews);
    if (news.length > 0) this.announce({ symbols: news, kind: 'stored' });
  }

  private announce(change: QuoteChange): void {
    for (const symbol of change.symbols) this.revisions.set(symbolKey(symbol), ++this.lastRevision);
    this.changes.emit(change);
  }

  private inTurn(write: () => Promise<void>): Promise<void> {
    const done = this.writes.then(write);
    this.writes = done.catch(() => {});
    return done;
  }
}

function covers({ bars, clear }: SeriesWrite, time: number): boolean {
  return (
    (clear && time >= clear.from && time <= clear.to) || bars.time[lastAtOrBefore(bars.time, time)] === time
  );
}
