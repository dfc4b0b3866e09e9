import { randomUUID } from 'node:crypto';
import type { AnalysisSetup } from '#shared/analysis.ts';
import { type Options, resolveSettings, settingNamed } from '#shared/backtest/settings.ts';
import { UserError } from '#shared/errors.ts';
import { isComposite } from '#shared/symbols.ts';
import { SETTABLE_OPTIONS } from '../../../formula/afl/builtins/options.ts';
import { inLanes, intoBatches } from '../../batches.ts';
import { filterOptions } from '../../formulas/filter-options.ts';
import { FORMULA_TIME_LIMIT } from '../../formulas/formula-runner.ts';
import { locateSymbols } from '../../locate-symbols.ts';
import type { WorkerPool } from '../../pool/worker-pool.ts';
import type { ScannerDependencies } from '../../scans/scanner.ts';
import { packTargets, type Target } from '../../targets.ts';
import type { FormulaTestable, Trial, Work } from '../engine.ts';
import type { BacktestTasks } from '../tasks.ts';
import type { AflWork } from './afl-tasks.ts';
import type { AflJob } from './afl-test.ts';
import type { SentFindings } from './findings.ts';

/** With fewer bars than this, handing signals between threads costs more than it saves. */
const WORTH_SHARING = 50_000;

/** Options by their names in lower case, with switches as numbers, as GetOption gives them. */
export function checkedOptions(given: Options): Options {
  const settings = resolveSettings(given);
  const entries = Object.entries(given).map(([name, value]) => {
    const setting = settingNamed(name);
    if (!setting && !SETTABLE_OPTIONS.has(name.toLowerCase()))
      throw new UserError(`There is no setting "${name}".`);
    const checked = setting ? settings[setting] : value;
    return [(setting ?? name).toLowerCase(), typeof checked === 'boolean' ? Number(checked) : checked];
  });
  return Object.fromEntries(entries);
}

export async function openAfl(
  deps: Pick<ScannerDependencies, 'quotes' | 'categories' | 'formulas'>,
  setup: AnalysisSetup,
  opening: AbortSignal,
  pool?: WorkerPool,
): Promise<FormulaTestable> {
  const { quotes, formulas } = deps;
  const { range, params, interval } = setup;
  const options = { ...checkedOptions(setup.options), ...filterOptions(deps.categories, setup.universe) };
  const formula = formulas.job(setup.formula, options);
  const limited = (signal: AbortSignal) => ({ signal, timeLimit: FORMULA_TIME_LIMIT });
  const newSession = () => formulas.session<BacktestTasks>(pool ?? 'batch');
  const compiled = await newSession().run('backtests.compile', formula, limited(opening));
  const { targets: all, failures } = locateSymbols(deps, setup);
  // Else a formula that writes a composite would trade it the next time.
  const located = all
    .filter(({ handle }) => setup.universe.kind !== 'all' || !isComposite(handle.info.symbol))
    .map(({ handle }, number) => ({ handle, number }));
  const reference = options.referencesymbol
    ? quotes.require(String(options.referencesymbol), interval)
    : undefined;
  const job: AflJob = { formula, range, params, options, reference };
  const key = randomUUID();

  /** The same bars, but from the cache where a worker has read them meanwhile. */
  const targetsOf = (trials: Trial[]): Target[] => {
    const wanted = new Set(trials.map(({ symbol }) => symbol));
    const chosen = wanted.has(undefined)
      ? located
      : located.filter(({ handle }) => wanted.has(handle.info.symbol));
    return chosen.map((target) => {
      const { handle, number } = target;
      const now = handle.packed ? undefined : quotes.locate(handle.info.symbol, interval);
      return now?.revision === handle.revision ? { handle: now, number } : target;
    });
  };

  /** The first phase on many threads where that pays, leaving the rest to one. */
  const share = async (session: ReturnType<typeof newSession>, job: AflJob, trial: Trial, work: Work) => {
    const targets = targetsOf([trial]);
    const report = (done: number) => work.onProgress?.({ done, total: targets.length });
    const bars = targets.reduce((sum, { handle }) => sum + handle.storedBars, 0);
    if (work.threads === 1 || targets.length === 1 || bars < WORTH_SHARING)
      return {
        rest: { job, targets: packTargets(targets), trial },
        options: { ...limited(work.signal), onUpdate: report },
      };

    const alone = compiled.firstSymbolAlone ? 1 : 0;
    const batches = intoBatches(targets.slice(alone), work.threads);
    const parts: SentFindings[] = [];
    let done = 0;
    const runBatch = async (batch: Target[], signal: AbortSignal, position: number) => {
      const onUpdate = (more: number) => report(done + more);
      parts[position] = await session.run(
        'backtests.signals',
        { job, targets: packTargets(batch), trial },
        { ...limited(signal), onUpdate },
      );
      done += batch.length;
      report(done);
    };
    if (alone) await runBatch(targets.slice(0, 1), work.signal, 0);
    await inLanes(batches, work.threads, work.signal, (batch, signal, at) =>
      runBatch(batch, signal, at + alone),
    );
    const handOver = parts.flatMap((part) => part.handOver ?? []);
    const rest: AflWork = { job, targets: packTargets(targetsOf([trial])), trial, parts, handOver };
    return { rest, options: limited(work.signal) };
  };

  return {
    name: formula.name,
    source: formula.source,
    includes: compiled.includes,
    symbols: located.map(({ handle }) => handle.info.symbol),
    missing: failures,
    async run(trial, work) {
      const session = newSession();
      const { rest, options } = await share(session, job, trial, work);
      const sealed = await session.run('backtests.portfolio', rest, options);
      await session.finish();
      if (reference) sealed.symbolsRead.push(reference.info.symbol);
      return { ...sealed, failures: [...sealed.failures, ...failures] };
    },
    async plan(unseenTime, work, overrides) {
      const session = newSession();
      const { rest, options } = await share(session, { ...job, unseenTime }, { overrides }, work);
      const plan = await session.run('backtests.plan', rest, options);
      return { ...plan, failures: [...plan.failures, ...failures] };
    },
    measure: (trials, signal) =>
      newSession().run(
        'backtests.measure',
        { key, job, targets: packTargets(targetsOf(trials)), trials },
        limited(signal),
      ),
    searchSpace: (signal) =>
      newSession().run(
        'backtests.variables',
        { job, targets: packTargets(located.slice(0, 20)) },
        limited(signal),
      ),
  };
}
