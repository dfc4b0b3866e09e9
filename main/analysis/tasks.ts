import type { AnalysisSetup } from '#shared/analysis.ts';
import type { ColumnValues, FormulaTrial } from '#shared/contract/analysis.ts';
import { messageOf } from '#shared/errors.ts';
import { FormulaError, type RunAction, type RunResult } from '../formula/program.ts';
import { loadInPassing } from '../quotes/passing-bars.ts';
import type { SeriesHandle } from '../quotes/series-loader.ts';
import type { Evaluator } from './formulas/evaluator.ts';
import type { FormulaJob } from './formulas/formula-job.ts';
import { type ScanBatch, scanBatch } from './scans/scan-task.ts';

interface SingleRun extends Partial<Pick<AnalysisSetup, 'params' | 'options'>> {
  job: FormulaJob;
  handle: SeriesHandle;
}

export function analysisTasks(evaluator: Evaluator) {
  const runOnce = (action: RunAction, { job, handle, params, options }: SingleRun): RunResult => {
    const { program, host } = evaluator.prepare(job);
    const bars = loadInPassing(evaluator.loader, handle);
    const { info: symbol, interval } = handle;
    const last = bars.time.length - 1;
    const range = action === 'explore' ? { first: last, last } : undefined;
    return program.run({
      action,
      symbol,
      interval,
      bars,
      host,
      params,
      options,
      range,
      formulaPath: job.file,
    });
  };

  return {
    'analysis.compile'(job: FormulaJob) {
      const { program, fingerprint, standsAlone } = evaluator.prepare(job);
      return { firstSymbolAlone: program.firstSymbolAlone, fingerprint, standsAlone };
    },
    'analysis.scan': (batch: ScanBatch, report: (done: number) => void) =>
      scanBatch(evaluator, batch, report),
    'analysis.params': (run: SingleRun) => runOnce('verify', run).params,
    'analysis.try'(run: SingleRun): FormulaTrial {
      try {
        const result = runOnce('chart', run);
        const plots = result.chart().plots.map(({ name, values }) => ({ name, last: lastNumber(values) }));
        return { error: result.problem, plots, output: result.output };
      } catch (error) {
        if (error instanceof FormulaError) return { error: error.problem, plots: [], output: '' };
        throw error;
      }
    },
    'analysis.column'({ job, handles }: { job: FormulaJob; handles: SeriesHandle[] }): ColumnValues['cells'] {
      return handles.map((handle) => {
        evaluator.main.checkpoint();
        try {
          const result = runOnce('explore', { job, handle });
          if (result.problem) return { error: result.problem.message };
          return result.exploration().rows.at(-1)?.cells.at(-1) ?? null;
        } catch (error) {
          return { error: error instanceof FormulaError ? error.problem.message : messageOf(error) };
        }
      });
    },
  };
}
export type AnalysisTasks = ReturnType<typeof analysisTasks>;

function lastNumber(values: Float64Array): number | null {
  const last = values[values.length - 1];
  return Number.isFinite(last) ? last : null;
}
