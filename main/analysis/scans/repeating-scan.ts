import { untilAborted } from '#shared/abort.ts';
import type { ScanResult } from '#shared/analysis.ts';
import type { analysisEvents } from '#shared/contract/analysis.ts';
import { messageOf } from '#shared/errors.ts';
import type { LatestResult, SavedScan, ScanDefinition, ScanRun } from '#shared/scans.ts';
import { defaultSymbolInfo } from '#shared/symbols.ts';
import { MINUTE, SECOND } from '#shared/time.ts';
import type { AnalysisDependencies } from '../dependencies.ts';
import { FollowedSymbols } from '../followed-symbols.ts';
import type { ScanStore, StoredScan } from './scan-store.ts';
import { runScan, type ScanMemory } from './scanner.ts';
import { isWithinHours, nextRunAfter } from './schedule.ts';

const LONGEST_BACKFILL_WAIT = 10 * MINUTE;
const LONGEST_GAP_WAIT = 15 * SECOND;

type Dependencies = AnalysisDependencies<typeof analysisEvents>;

/** One saved scan: its schedule, its run in progress and its latest result. */
export class RepeatingScan {
  readonly id: number;
  result: LatestResult | null = null;
  private definition: ScanDefinition;
  private lastRun: ScanRun | null;
  private nextRun: number | null = null;
  private checkedAt = 0;
  private running: { abort: AbortController; done: Promise<void> } | undefined;
  /** What the last result was computed from; new hits stand out only against a result of the same. */
  private resultSetup = '';
  private readonly memory: ScanMemory = { outcomes: new Map() };
  private readonly followed: FollowedSymbols;
  private readonly deps: Dependencies;
  private readonly store: ScanStore;

  constructor(deps: Dependencies, store: ScanStore, { id, definition, lastRun }: StoredScan) {
    this.deps = deps;
    this.store = store;
    this.id = id;
    this.definition = definition;
    this.lastRun = lastRun;
    this.followed = new FollowedSymbols(deps.markets);
  }

  describe(): SavedScan {
    const { id, lastRun, nextRun } = this;
    return { ...this.definition, id, lastRun, nextRun, isRunning: this.running !== undefined };
  }

  redefine(change: Partial<ScanDefinition>): void {
    const timing = () => JSON.stringify([this.definition.repeat, this.definition.setup.interval]);
    const before = timing();
    const definition = { ...this.definition, ...change };
    this.store.define(this.id, definition);
    this.definition = definition;
    if (timing() !== before) this.plan();
  }

  /** A timer runs at once; the others wait for their moment. Runs missed meanwhile are not made up. */
  plan(): void {
    const { repeat } = this.definition;
    const now = this.deps.clock();
    if (!repeat.enabled) {
      this.nextRun = null;
      this.followed.clear();
      return;
    }
    this.nextRun = repeat.when === 'timer' && isWithinHours(now, repeat) ? now : this.dueAfter(now);
    // A fault here shows when the scan runs.
    this.follow().catch(() => {});
  }

  /** After sleep, all the runs that were missed become one, and none if its hours are over. */
  runIfDue(): void {
    const now = this.deps.clock();
    // Once the clock is set back, the planned time lies further off than was meant.
    if (this.nextRun !== null && now < this.checkedAt - SECOND)
      this.nextRun = Math.min(this.nextRun, this.dueAfter(now));
    this.checkedAt = now;
    if (this.nextRun === null || now < this.nextRun || this.running) return;
    const isOnTime = now - this.nextRun < MINUTE;
    const { repeat } = this.definition;
    this.nextRun = this.dueAfter(now);
    if (isOnTime || repeat.when === 'calendar' || isWithinHours(now, repeat))
      this.run(true).catch(this.deps.onFault);
    else this.deps.emit('scans.changed', {});
  }

  /** Joins the run in progress, if there is one. A failure is recorded, not thrown. */
  run(isScheduled = false): Promise<void> {
    if (this.running) return this.running.done;
    const abort = new AbortController();
    const done = this.attempt(abort.signal, isScheduled).finally(() => {
      this.running = undefined;
      if (!this.definition.repeat.enabled) this.followed.clear();
      this.deps.emit('scans.changed', {});
    });
    this.running = { abort, done };
    this.deps.emit('scans.changed', {});
    return done;
  }

  async cancel(): Promise<void> {
    this.running?.abort.abort();
    await this.running?.done;
  }

  async close(): Promise<void> {
    this.nextRun = null;
    await this.cancel();
    this.followed.clear();
  }

  private async attempt(signal: AbortSignal, isScheduled: boolean): Promise<void> {
    const { clock, emit, raiseAlert } = this.deps;
    const { name, mode, setup, repeat } = this.definition;
    const startedAt = clock();
    try {
      const backfill = this.follow();
      if (repeat.waitForBackfill) {
        await waitAtMost(backfill, signal);
        await this.followed.gapsFilled(LONGEST_GAP_WAIT, signal);
      }
      // A run by hand computes everything, as its user may have changed something that we cannot see.
      if (!isScheduled) this.memory.outcomes.clear();
      const result = await runScan(this.deps, {
        setup,
        mode,
        signal,
        memory: this.memory,
        origin: { name, scope: `scan ${this.id} ${'path' in setup.formula ? setup.formula.path : ''}` },
        onProgress: ({ done, total }) => emit('scans.progress', { id: this.id, done, total }),
      });
      this.accept(result, startedAt, JSON.stringify([mode, setup]));
    } catch (thrown) {
      if (signal.aborted) return;
      const error = messageOf(thrown);
      if (isScheduled && error !== this.lastRun?.error) {
        raiseAlert({
          kind: 'system',
          severity: 'error',
          source: name,
          text: `The scan failed. ${error}`,
          notify: true,
        });
      }
      this.result = null;
      this.record({ startedAt, elapsedMs: clock() - startedAt, hits: 0, failedSymbols: 0, error });
    }
  }

  private accept(result: ScanResult, startedAt: number, setup: string): void {
    const hits = hitsOf(result);
    const known =
      this.result && setup === this.resultSetup ? new Set(hitsOf(this.result).map(keyOf)) : undefined;
    const fresh = known ? hits.flatMap((hit, position) => (known.has(keyOf(hit)) ? [] : position)) : [];
    this.result = { ...result, startedAt, fresh };
    this.resultSetup = setup;
    this.feedWatchlist([...new Set(hits.map(({ symbol }) => symbol))]);
    const { elapsedMs, failures } = result;
    const error = failures.length > 0 ? `${failures[0].symbol}: ${failures[0].message}` : null;
    this.record({ startedAt, elapsedMs, hits: hits.length, failedSymbols: failures.length, error });
  }

  private feedWatchlist(symbols: string[]): void {
    const { feeds } = this.definition;
    const { watchlists } = this.deps;
    if (feeds && watchlists.find(feeds)?.symbols.join() !== symbols.join()) watchlists.save(feeds, symbols);
  }

  private record(run: ScanRun): void {
    this.lastRun = run;
    this.store.recordRun(this.id, run);
  }

  private async follow(): Promise<void> {
    await this.followed.set(this.symbols(), this.definition.setup.interval);
  }

  private dueAfter(time: number): number {
    const { repeat, setup } = this.definition;
    const first = repeat.when === 'barClose' ? this.deps.quotes.info(this.symbols().at(0) ?? '') : undefined;
    return nextRunAfter(time, repeat, { interval: setup.interval, hours: first ?? defaultSymbolInfo('') });
  }

  /** None where they cannot be found; the run itself says why. */
  private symbols(): string[] {
    try {
      return this.deps.categories.symbolsOf(this.definition.setup.universe);
    } catch {
      return [];
    }
  }
}

interface Hit {
  symbol: string;
  time: number | null;
  signal?: string;
}

function hitsOf(result: ScanResult): Hit[] {
  return result.mode === 'scan' ? result.signals : result.table.rows;
}

function keyOf({ symbol, time, signal }: Hit): string {
  return `${time} ${signal} ${symbol}`;
}

async function waitAtMost(backfill: Promise<void>, signal: AbortSignal): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const tooLong = new Promise((resolve) => {
    timer = setTimeout(resolve, LONGEST_BACKFILL_WAIT);
  });
  await Promise.race([backfill, tooLong, untilAborted(signal)]).finally(() => clearTimeout(timer));
}
