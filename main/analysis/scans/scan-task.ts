import { type AnalysisSetup, checkResultSize, type ScanMode, type ScanSignal } from '#shared/analysis.ts';
import type { FormulaEffect } from '#shared/formula/effects.ts';
import type { Exploration } from '#shared/formula/exploration.ts';
import type { FormulaProblem } from '#shared/formula/problem.ts';
import { loadInPassing } from '../../quotes/passing-bars.ts';
import type { Evaluator } from '../formulas/evaluator.ts';
import type { FormulaJob } from '../formulas/formula-job.ts';
import { barsInRange } from '../range.ts';
import { type SentTarget, unpackTargets } from '../targets.ts';

const REPORT_EVERY = 100;
/** AmiBroker's errors for an endless for, while or do-while loop. */
const ENDLESS_LOOP = [13, 14, 15];

export interface ScanBatch extends Pick<AnalysisSetup, 'range' | 'params' | 'options'> {
  job: FormulaJob;
  mode: ScanMode;
  symbols: SentTarget[];
}

/** What a formula gave for one symbol. Whatever is empty is left out, as most symbols give nothing. */
export interface SymbolOutcome {
  signals?: ScanSignal[];
  exploration?: Exploration;
  effects?: FormulaEffect[];
  /** Of the text that asked for the effects. */
  fingerprint?: string;
  problem?: FormulaProblem;
  usedHost?: boolean;
}

export function hitsIn({ signals, exploration }: SymbolOutcome): number {
  return signals?.length ?? exploration?.rows.length ?? 0;
}

export function isEndless({ problem }: SymbolOutcome): boolean {
  return problem !== undefined && ENDLESS_LOOP.includes(problem.code);
}

/** Reports how many symbols are done. It returns early after an endless loop, which is slow to find. */
export function scanBatch(
  evaluator: Evaluator,
  batch: ScanBatch,
  report: (done: number) => void,
): SymbolOutcome[] {
  const { job, mode, params, options } = batch;
  const { program, host, fingerprint } = evaluator.prepare(job);
  const outcomes: SymbolOutcome[] = [];
  let rows = 0;
  let reportedAt = performance.now();

  for (const { handle, number } of unpackTargets(batch.symbols)) {
    evaluator.main.checkpoint();
    if (performance.now() - reportedAt > REPORT_EVERY) {
      report(outcomes.length);
      reportedAt = performance.now();
    }
    const outcome: SymbolOutcome = {};
    outcomes.push(outcome);
    const { info, interval } = handle;
    const bars = loadInPassing(evaluator.loader, handle);
    if (bars.time.length === 0) continue;
    const range = barsInRange(batch.range, bars.time, interval, info.timeZone);
    // The first symbol runs whatever the range, since formulas do their set-up there.
    if (range.first > range.last && number > 0) continue;

    const result = program.run({
      action: mode,
      symbol: info,
      interval,
      bars,
      host,
      params,
      options,
      range,
      symbolNumber: number,
      formulaPath: job.file,
    });
    if (result.usedHost) outcome.usedHost = true;
    if (result.problem) {
      outcome.problem = result.problem;
      if (isEndless(outcome)) break;
      continue;
    }
    if (result.effects.length > 0) Object.assign(outcome, { effects: result.effects, fingerprint });
    if (mode === 'explore') outcome.exploration = result.exploration();
    else {
      const signals = result
        .signals()
        .map(({ bar, kind, price }) => ({ symbol: info.symbol, time: bars.time[bar], signal: kind, price }));
      if (signals.length > 0) outcome.signals = signals;
    }
    rows += hitsIn(outcome);
    checkResultSize(rows, outcome.exploration?.columns.length);
  }
  return outcomes;
}
