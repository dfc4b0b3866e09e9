import type { AnalysisRange } from '#shared/analysis.ts';
import type { BacktestResult, DataFingerprint, RunRecord, RunSummary } from '#shared/backtest/runs.ts';
import type { backtestEvents } from '#shared/contract/backtests.ts';
import type { Interval } from '#shared/interval.ts';
import { COMPOSITE_GROUP } from '../../../formula/stores/composites.ts';
import { ALL_TIME } from '../../../quotes/bar-store.ts';
import type { SeriesHandle } from '../../../quotes/series-loader.ts';
import { symbolKey } from '../../../quotes/symbol-table.ts';
import type { AnalysisDependencies } from '../../dependencies.ts';
import type { BacktestTasks, ReportWork } from '../tasks.ts';
import { RunStore } from './run-store.ts';
import type { SealedRun } from './sealed-run.ts';

export type BacktestDependencies = AnalysisDependencies<typeof backtestEvents> & { dataFolder: string };

/** Where each kind of run leaves its equity, for charts and Foreign. */
const EQUITY_SYMBOLS = { backtest: '~~~EQUITY', 'walk-forward': '~~~OSEQUITY', 'trade list': '~~~EQUITY' };

export interface RunOrigin extends Pick<RunSummary, 'name' | 'kind'>, Omit<RunRecord, 'settings' | 'data'> {
  /** Of `symbols`, taken when the run began. */
  data: DataFingerprint[];
  startedAt: number;
}

/** Keeps finished runs, whichever engine made them. */
export class Archive {
  readonly store: RunStore;
  private readonly deps: BacktestDependencies;
  private readonly fingerprints = new Map<
    string,
    { revision: number; wanted: string; print: DataFingerprint }
  >();

  constructor(deps: BacktestDependencies) {
    this.deps = deps;
    this.store = new RunStore(deps.database, deps.dataFolder);
  }

  handlesOf(symbols: string[], interval: Interval): SeriesHandle[] {
    return symbols.flatMap((symbol) => this.deps.quotes.locate(symbol, interval) ?? []);
  }

  /** Only the symbols that changed since they were last asked for are read. */
  async fingerprint(symbols: string[], interval: Interval, range: AnalysisRange, signal: AbortSignal) {
    const wanted = `${interval} ${JSON.stringify(range)}`;
    const known: DataFingerprint[] = [];
    const changed: string[] = [];
    for (const symbol of symbols) {
      const kept = this.fingerprints.get(symbolKey(symbol));
      if (kept?.wanted === wanted && kept.revision === this.deps.quotes.revisionOf(symbol))
        known.push(kept.print);
      else changed.push(symbol);
    }
    const handles = this.handlesOf(changed, interval);
    if (handles.length === 0) return known;
    const { run } = this.deps.formulas.session<BacktestTasks>('batch');
    const prints = await run('backtests.fingerprint', { handles, range }, { signal });
    for (const [at, print] of prints.entries())
      this.fingerprints.set(symbolKey(print.symbol), { revision: handles[at].revision, wanted, print });
    return [...known, ...prints];
  }

  async keep(sealed: SealedRun, origin: RunOrigin, signal: AbortSignal): Promise<BacktestResult> {
    const { quotes, clock, emit } = this.deps;
    const { name, kind, startedAt, ...inputs } = origin;
    const { interval, settings, metrics, notes, failures, equity } = sealed;
    const traded = new Set(inputs.symbols.map((symbol) => symbol.toLowerCase()));
    const others = [...new Set(sealed.symbolsRead)].filter(
      (symbol) => !traded.has(symbol.toLowerCase()) && !symbol.startsWith('~~~'),
    );
    const data = [...inputs.data, ...(await this.fingerprint(others, interval, inputs.range, signal))];
    const [from, to] = [equity.time[0], equity.time[equity.time.length - 1]];
    const about = { name: sealed.name || name, kind, createdAt: clock(), interval, from, to, metrics };
    const symbol = EQUITY_SYMBOLS[kind];
    const [summary] = await Promise.all([
      this.store.add(
        { ...about, symbols: inputs.symbols.length },
        { ...inputs, settings, data },
        sealed.bytes,
      ),
      quotes.apply({
        remove: quotes
          .intervals(symbol)
          .flatMap((old) => (old === interval ? [] : { symbol, interval: old })),
        symbols: [{ symbol, name: 'Backtest equity', group: COMPOSITE_GROUP, isIndex: true }],
        series: [{ symbol, interval, bars: equity, clear: ALL_TIME }],
      }),
    ]);
    emit('backtests.changed', {});
    return { ...summary, notes, failures, elapsedMs: performance.now() - startedAt };
  }

  async reportWork(id: number, chosen: string | undefined): Promise<ReportWork> {
    const run = await this.store.read(id);
    const { interval } = run.summary;
    const name = chosen ?? run.record.settings.BHSymbol;
    const benchmark = name ? this.deps.quotes.locate(name, interval) : undefined;
    const note = name && !benchmark ? `The benchmark ${name} has no ${interval} bars.` : undefined;
    return { run, symbols: this.handlesOf(run.record.symbols, interval), benchmark, note };
  }
}
