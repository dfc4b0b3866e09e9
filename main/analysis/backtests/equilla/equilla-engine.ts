import type { AnalysisSetup } from '#shared/analysis.ts';
import { FORMULA_TIME_LIMIT } from '../../formulas/formula-runner.ts';
import { locateSymbols } from '../../locate-symbols.ts';
import type { WorkerPool } from '../../pool/worker-pool.ts';
import type { ScannerDependencies } from '../../scans/scanner.ts';
import { checkedOptions } from '../afl/afl-engine.ts';
import type { FormulaTestable, Trial, Work } from '../engine.ts';
import type { BacktestTasks } from '../tasks.ts';
import type { EquillaJob } from './equilla-test.ts';

/** A script reads its position as it goes, so one thread takes all symbols through each bar. */
export async function openEquilla(
  deps: Pick<ScannerDependencies, 'quotes' | 'categories' | 'formulas'>,
  setup: AnalysisSetup,
  opening: AbortSignal,
  pool?: WorkerPool,
): Promise<FormulaTestable> {
  const { quotes, formulas } = deps;
  const { range, params, interval } = setup;
  const options = checkedOptions(setup.options);
  const formula = formulas.job(setup.formula, options);
  const { run } = formulas.session<BacktestTasks>(pool ?? 'batch');
  const limited = (signal: AbortSignal) => ({ signal, timeLimit: FORMULA_TIME_LIMIT });
  const watched = ({ signal, onProgress }: Work) => ({ ...limited(signal), onUpdate: onProgress });
  const { includes } = await run('backtests.compile', formula, limited(opening));
  const { targets, failures } = locateSymbols(deps, setup);
  const reference = options.referencesymbol
    ? quotes.require(String(options.referencesymbol), interval)
    : undefined;
  const jobFor = (trials: Trial[]): EquillaJob => {
    const wanted = new Set(trials.map(({ symbol }) => symbol));
    const handles = targets
      .map(({ handle }) => handle)
      .filter(({ info }) => wanted.has(undefined) || wanted.has(info.symbol));
    return { formula, range, params, options, reference, handles };
  };

  return {
    name: formula.name,
    source: formula.source,
    includes,
    symbols: targets.map(({ handle }) => handle.info.symbol),
    missing: failures,
    async run(trial, work) {
      const sealed = await run('backtests.equilla.run', { job: jobFor([trial]), trial }, watched(work));
      if (reference) sealed.symbolsRead.push(reference.info.symbol);
      return { ...sealed, failures: [...sealed.failures, ...failures] };
    },
    async plan(unseenTime, work, overrides) {
      const job = { ...jobFor([{}]), unseenTime };
      const plan = await run('backtests.equilla.plan', { job, trial: { overrides } }, watched(work));
      return { ...plan, failures: [...plan.failures, ...failures] };
    },
    measure: (trials, signal) =>
      run('backtests.equilla.measure', { job: jobFor(trials), trials }, limited(signal)),
    searchSpace: (signal) => run('backtests.equilla.variables', { formula, params }, limited(signal)),
  };
}
