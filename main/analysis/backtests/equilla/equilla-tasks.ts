import type { SearchSpace } from '#shared/backtest/optimization.ts';
import type { Progress } from '#shared/contract/declare.ts';
import { UserError } from '#shared/errors.ts';
import type { EquillaProgram } from '../../../formula/equilla/compile.ts';
import { asNumber, ParamSheet } from '../../../formula/param-sheet.ts';
import type { Evaluator } from '../../formulas/evaluator.ts';
import { type Measurement, measurementOf, type Trial } from '../engine.ts';
import { seal } from '../runs/sealed-run.ts';
import { type EquillaJob, EquillaTest } from './equilla-test.ts';

type Report = (progress: Progress) => void;
type OneTrial = { job: EquillaJob; trial: Trial };

export function equillaTasks(evaluator: Evaluator) {
  return {
    'backtests.equilla.run': ({ job, trial }: OneTrial, report: Report) =>
      seal(new EquillaTest(evaluator, job, report).outcome(trial)),
    'backtests.equilla.plan': ({ job, trial }: OneTrial, report: Report) =>
      new EquillaTest(evaluator, job, report).plan(trial),
    'backtests.equilla.measure'({ job, trials }: { job: EquillaJob; trials: Trial[] }, report: Report) {
      const test = new EquillaTest(evaluator, job, report);
      return trials.map((trial): Measurement => {
        try {
          return measurementOf(test.outcome(trial));
        } catch (error) {
          evaluator.main.checkpoint();
          if (error instanceof UserError) return { error: error.message };
          throw error;
        }
      });
    },
    'backtests.equilla.variables'({ formula, params }: Pick<EquillaJob, 'formula' | 'params'>): SearchSpace {
      const { ranges, usesGlobals } = (evaluator.prepare(formula).program as EquillaProgram).script;
      if (ranges.length === 0)
        throw new UserError('There is nothing to optimise. Give an input a range, as in Period(20, 5, 50).');
      const sheet = new ParamSheet(params);
      const variables = ranges.map((range) => ({
        ...range,
        default: sheet.declare('number', range.name, range, asNumber),
      }));
      return { variables, sharesState: usesGlobals };
    },
  };
}
