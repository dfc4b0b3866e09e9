import { type AnalysisSetup, checkResultSize, type ScanMode, type ScanResult } from '#shared/analysis.ts';
import type { Progress } from '#shared/contract/declare.ts';
import { UserError } from '#shared/errors.ts';
import { describeProblem } from '#shared/formula/problem.ts';
import type { PerformEffects } from '../../alerts/alerts.ts';
import type { Categories } from '../../quotes/categories.ts';
import type { Quotes } from '../../quotes/quotes.ts';
import { inLanes, intoBatches, intoShares } from '../batches.ts';
import { filterOptions } from '../formulas/filter-options.ts';
import { FORMULA_TIME_LIMIT, type FormulaRunner, lowerCaseOptions } from '../formulas/formula-runner.ts';
import { locateSymbols } from '../locate-symbols.ts';
import { TimeLimitError } from '../pool/pool-thread.ts';
import { packTargets, type Target } from '../targets.ts';
import type { AnalysisTasks } from '../tasks.ts';
import { explorationTable } from './exploration-table.ts';
import { hitsIn, isEndless, type SymbolOutcome } from './scan-task.ts';

/** One symbol may loop for ever on odd data; when several do, the formula is at fault. */
const ENDLESS_SYMBOLS_ALLOWED = 2;

/** In a run shorter than this, more messages cost more than uneven threads do. */
const QUICK_RUN = 20;

/** What a repeating scan keeps, so that the next run computes only the symbols that changed. */
export interface ScanMemory {
  key?: string;
  formula?: { job: string; compiled: ReturnType<AnalysisTasks['analysis.compile']> };
  msPerSymbol?: number;
  outcomes: Map<string, { revision: number; outcome: SymbolOutcome }>;
}

export interface ScanRequest {
  setup: AnalysisSetup;
  mode: ScanMode;
  threads?: number;
  memory?: ScanMemory;
  /** Alerts are logged under its name, and repeats are told apart within its scope. Default: the formula. */
  origin?: { name: string; scope: string };
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

export interface ScannerDependencies {
  quotes: Quotes;
  categories: Categories;
  formulas: FormulaRunner;
  performEffects: PerformEffects;
}

/** Runs a formula over many symbols. A symbol that fails is listed; only if all do does the scan fail. */
export async function runScan(deps: ScannerDependencies, request: ScanRequest): Promise<ScanResult> {
  const startedAt = performance.now();
  const { setup, mode, signal } = request;
  const memory: ScanMemory = request.memory ?? { outcomes: new Map() };
  const { range, params, interval } = setup;
  const job = deps.formulas.job(setup.formula, setup.options);
  const session = deps.formulas.session<AnalysisTasks>('batch');
  const jobText = JSON.stringify(job);
  const compiled =
    memory.formula?.job === jobText && memory.formula.compiled.standsAlone
      ? memory.formula.compiled
      : await session.run('analysis.compile', job, { signal, timeLimit: FORMULA_TIME_LIMIT });
  memory.formula = { job: jobText, compiled };
  const options = { ...lowerCaseOptions(setup.options), ...filterOptions(deps.categories, setup.universe) };
  const key = JSON.stringify([jobText, compiled, mode, { ...setup, formula: null, options }]);
  if (memory.key !== key || compiled.firstSymbolAlone) memory.outcomes.clear();
  memory.key = key;
  // Most symbols give nothing, so only the others are gathered.
  const notable: { number: number; part: SymbolOutcome & { symbol: string } }[] = [];
  const gather = (symbol: string, number: number, outcome: SymbolOutcome) => {
    if (outcome.signals || outcome.exploration || outcome.effects || outcome.problem)
      notable.push({ number, part: { symbol, ...outcome } });
  };
  const {
    symbols,
    targets: changed,
    failures,
  } = locateSymbols(deps, setup, (symbol, number) => {
    const known = memory.outcomes.get(symbol);
    if (known?.revision !== deps.quotes.revisionOf(symbol) || known.outcome.usedHost || known.outcome.problem)
      return false;
    gather(symbol, number, known.outcome);
    return true;
  });

  const common = { job, mode, range, params, options };
  const tally = { done: 0, rows: 0, endless: 0 };
  const report = (done: number) => request.onProgress?.({ done, total: changed.length });
  const runBatch = async (batch: Target[], signal?: AbortSignal): Promise<void> => {
    const onUpdate = (done: number) => report(tally.done + done);
    const results = await session
      .run(
        'analysis.scan',
        { ...common, symbols: packTargets(batch) },
        { signal, timeLimit: FORMULA_TIME_LIMIT, onUpdate },
      )
      .catch((error) => {
        throw error instanceof TimeLimitError
          ? new UserError(`${job.name} spent too long on one symbol. ${error.message}`)
          : error;
      });
    for (const [position, outcome] of results.entries()) {
      const { handle, number } = batch[position];
      gather(handle.info.symbol, number, outcome);
      memory.outcomes.set(handle.info.symbol, { revision: handle.revision, outcome });
      tally.rows += hitsIn(outcome);
      checkResultSize(tally.rows, outcome.exploration?.columns.length);
      if (isEndless(outcome) && ++tally.endless > ENDLESS_SYMBOLS_ALLOWED)
        throw new UserError(describe(outcome));
    }
    tally.done += results.length;
    report(tally.done);
    if (results.length < batch.length) await runBatch(batch.slice(results.length), signal);
  };
  const threads = Math.min(request.threads ?? session.threads, session.threads);
  const alone = compiled.firstSymbolAlone ? changed.slice(0, 1) : [];
  if (alone.length > 0) await runBatch(alone, signal);
  const rest = changed.slice(alone.length);
  const isQuick = memory.msPerSymbol !== undefined && memory.msPerSymbol * rest.length < QUICK_RUN;
  const runningSince = performance.now();
  await inLanes(isQuick ? intoShares(rest, threads) : intoBatches(rest, threads), threads, signal, runBatch);
  if (rest.length > 0) memory.msPerSymbol = (performance.now() - runningSince) / rest.length;

  const parts = notable.sort((a, b) => a.number - b.number).map(({ part }) => part);
  const faulty = parts.filter(({ problem }) => problem);
  if (faulty.length === symbols.length) throw new UserError(describe(faulty[0]));
  failures.unshift(
    ...faulty.map((part) => ({ symbol: part.symbol, message: describe(part), problem: part.problem })),
  );
  await session.finish();
  const asking = parts.flatMap(({ symbol, effects, fingerprint }) =>
    effects ? { symbol, effects, fingerprint } : [],
  );
  if (asking.length > 0) {
    const origin = request.origin ?? { name: job.name, scope: `formula ${job.file ?? job.name}` };
    // An included file can change while the scan runs.
    const isOneText = asking.every(({ fingerprint }) => fingerprint === compiled.fingerprint);
    const permissions = isOneText ? deps.formulas.permissionsOf(job, compiled.fingerprint) : [];
    deps.performEffects({ ...origin, interval, permissions }, asking);
  }

  const found =
    mode === 'scan'
      ? { mode, signals: parts.flatMap(({ signals }) => signals ?? []) }
      : { mode, table: explorationTable(parts.flatMap(({ exploration }) => exploration ?? [])) };
  const elapsedMs = performance.now() - startedAt;
  return { ...found, interval, symbols: symbols.length, computed: changed.length, failures, elapsedMs };
}

function describe({ problem }: SymbolOutcome): string {
  return problem ? describeProblem(problem) : '';
}
