import { extname } from 'node:path';
import type { AnalysisSetup } from '#shared/analysis.ts';
import { type Walk, walkPeriods } from '#shared/backtest/optimization.ts';
import type { DataFingerprint, TradingPlan } from '#shared/backtest/runs.ts';
import type { Options } from '#shared/backtest/settings.ts';
import type { backtestCalls, IndividualResult } from '#shared/contract/backtests.ts';
import type { Progress, Service } from '#shared/contract/declare.ts';
import { UserError } from '#shared/errors.ts';
import { languageOf } from '#shared/formula/vocabulary.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import { checkedOptions, openAfl } from './afl/afl-engine.ts';
import type { Engine, Measurement, Testable, Work } from './engine.ts';
import { openEquilla } from './equilla/equilla-engine.ts';
import { optimize } from './optimizer/optimize.ts';
import { TrialRunner } from './optimizer/trials.ts';
import { walkForward } from './optimizer/walk-forward.ts';
import { Archive, type BacktestDependencies } from './runs/archive.ts';
import type { BacktestTasks } from './tasks.ts';

export interface PlanRequest {
  setup: AnalysisSetup;
  /** The time of the bar that is still forming, or comes next. Only the bars before it count. */
  nextBarTime: number;
  /** Settings that win over the formula's own, such as InitialEquity. */
  overrides?: Options;
  /** A runner's own thread, where no optimisation can keep it waiting. */
  pool?: WorkerPool;
  signal: AbortSignal;
}

export interface Backtests extends Service<typeof backtestCalls> {
  /** Hands files with that ending, such as `.ts`, to another engine. All others are formulas. */
  addEngine(extension: string, engine: Engine): void;
  plan(request: PlanRequest): Promise<TradingPlan>;
}

const pathOf = ({ formula }: AnalysisSetup) => ('file' in formula ? formula.file : formula.path) ?? '';

export function openBacktests(deps: BacktestDependencies): Backtests {
  const archive = new Archive(deps);
  const engines = new Map<string, Engine>();
  const session = () => deps.formulas.session<BacktestTasks>('batch');
  // Reports are opened by a waiting user, who should not queue behind an optimisation.
  const interactive = () => deps.formulas.session<BacktestTasks>('interactive');

  const openFormula = (setup: AnalysisSetup, signal: AbortSignal, pool?: WorkerPool) =>
    (languageOf(pathOf(setup)) === 'equilla' ? openEquilla : openAfl)(deps, setup, signal, pool);
  const open: Engine = (setup, signal) => {
    const engine = engines.get(extname(pathOf(setup)).toLowerCase());
    return engine ? engine(setup, signal) : openFormula(setup, signal);
  };
  const workOf = (
    signal: AbortSignal,
    threads?: number,
    onProgress?: (progress: Progress) => void,
  ): Work => ({
    signal,
    threads: Math.min(threads ?? Infinity, session().threads),
    onProgress,
  });
  const begin = async (setup: AnalysisSetup, signal: AbortSignal) => {
    const startedAt = performance.now();
    const testable = await open(setup, signal);
    const { name, source, includes, symbols } = testable;
    const { range, params, interval } = setup;
    const data = await archive.fingerprint(symbols, interval, range, signal);
    return { testable, origin: { name, source, includes, symbols, range, params, data, startedAt } };
  };

  return {
    addEngine: (extension, engine) => void engines.set(extension, engine),
    async plan({ setup, nextBarTime, overrides, pool, signal }) {
      const testable = await openFormula(setup, signal, pool);
      return testable.plan(nextBarTime, workOf(signal, pool?.size), overrides && checkedOptions(overrides));
    },
    handlers: {
      async 'backtests.run'({ setup, threads }, { signal, update }) {
        const { testable, origin } = await begin(setup, signal);
        const sealed = await testable.run({}, workOf(signal, threads, update));
        return archive.keep(sealed, { ...origin, kind: 'backtest' }, signal);
      },
      'backtests.individual': async ({ setup, threads }, { signal, update }) =>
        testEachSymbol(await open(setup, signal), workOf(signal, threads, update)),
      async 'backtests.fromTrades'({ name, ...list }, { signal }) {
        const startedAt = performance.now();
        const options = checkedOptions(list.options);
        const { sealed, symbols } = await session().run(
          'backtests.tradeList',
          { ...list, options },
          { signal },
        );
        const range = { kind: 'all' } as const;
        const data = await archive.fingerprint(symbols, list.interval, range, signal);
        const origin = { name, source: '', includes: [], symbols, range, params: {}, data, startedAt };
        return archive.keep(sealed, { ...origin, kind: 'trade list' }, signal);
      },
      'backtests.readProject': ({ bytes }, { signal }) =>
        interactive().run('backtests.project', bytes, { signal }),

      'backtests.list': () => archive.store.list(),
      'backtests.trades': async ({ id }, { signal }) =>
        session().run('backtests.trades', (await archive.store.read(id)).bytes, { signal }),
      'backtests.report': async ({ id, benchmark }, { signal }) =>
        interactive().run('backtests.report', await archive.reportWork(id, benchmark), { signal }),
      'backtests.export': async ({ id, benchmark, format }, { signal }) =>
        session().run(
          'backtests.export',
          { ...(await archive.reportWork(id, benchmark)), format },
          { signal },
        ),
      'backtests.compare': async ({ ids }, { signal }) =>
        interactive().run('backtests.compare', await Promise.all(ids.map((id) => archive.store.read(id))), {
          signal,
        }),
      async 'backtests.remove'({ ids }) {
        await archive.store.remove(ids);
        deps.emit('backtests.changed', {});
      },

      'backtests.searchSpace': async ({ setup }, { signal }) =>
        (await open(setup, signal)).searchSpace(signal),
      async 'backtests.optimize'({ setup, threads, search, bestOnly }, { signal, update }) {
        const testable = await open(setup, signal);
        const space = await testable.searchSpace(signal);
        return optimize({
          ...workOf(signal, threads),
          testable,
          space,
          search,
          bestOnly,
          onProgress: update,
        });
      },
      'backtests.walkPeriods': async ({ setup, walk }, { signal }) =>
        periodsOf(setup, (await begin(setup, signal)).origin.data, walk),
      async 'backtests.walkForward'({ setup, threads, search, walk }, { signal, update }) {
        const { testable, origin } = await begin(setup, signal);
        const periods = periodsOf(setup, origin.data, walk);
        const spans = periods.flatMap(({ inSample, outOfSample }) => [inSample, outOfSample]);
        const handles = archive.handlesOf(origin.symbols, setup.interval);
        const covered = await session().run('backtests.coverage', { handles, spans }, { signal });
        const { rows, runs, target, notes } = await walkForward({
          ...workOf(signal, threads),
          testable,
          space: await testable.searchSpace(signal),
          search,
          periods,
          hasBars: (dates) => covered[spans.indexOf(dates)],
          onProgress: update,
        });
        const sealed = await session().run(
          'backtests.join',
          { parts: runs.map(({ bytes }) => bytes), notes },
          { signal },
        );
        const run = await archive.keep(sealed, { ...origin, kind: 'walk-forward' }, signal);
        return { rows, target, run, elapsedMs: run.elapsedMs };
      },
    },
  };
}

/** The periods start where the range does, if that is given as a date, so that they fall on round dates. */
function periodsOf({ range }: AnalysisSetup, data: DataFingerprint[], walk: Walk) {
  const dates = data.flatMap(({ dates }) => (dates ? [dates.from, dates.to] : [])).sort();
  if (dates.length === 0) throw new UserError('No symbol has a bar in the range.');
  const from = (range.kind === 'dates' && range.from?.slice(0, 10)) || dates[0];
  return walkPeriods({ from, to: dates[dates.length - 1] }, walk);
}

async function testEachSymbol(testable: Testable, work: Work): Promise<IndividualResult> {
  const startedAt = performance.now();
  const { symbols } = testable;
  const results: Measurement[] = [];
  const runner = new TrialRunner(testable, work);
  let done = 0;
  // The first goes alone, since a formula may prepare there what the others read.
  for (const [start, end] of [
    [0, 1],
    [1, symbols.length],
  ]) {
    await runner.run(
      symbols.slice(start, end).map((symbol) => ({ symbol })),
      (result, position) => {
        results[start + position] = result;
        if (++done % 20 === 0) work.onProgress?.({ done, total: symbols.length });
      },
    );
  }
  const rows = results.flatMap((result, at) =>
    'metrics' in result ? { symbol: symbols[at], metrics: result.metrics } : [],
  );
  const failures = results.flatMap((result, at) =>
    'error' in result ? { symbol: symbols[at], message: result.error } : [],
  );
  if (rows.length === 0) throw new UserError(failures.at(0)?.message ?? 'The formula excludes every symbol.');
  return { rows, failures: [...failures, ...testable.missing], elapsedMs: performance.now() - startedAt };
}
