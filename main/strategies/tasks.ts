import { messageOf, UserError } from '#shared/errors.ts';
import type { ParamValues } from '#shared/formula/params.ts';
import type { FormulaProblem } from '#shared/formula/problem.ts';
import type { PreviewLevel } from '#shared/strategies/description.ts';
import type { Instrument } from '#shared/trading/instrument.ts';
import { type Measurement, measurementOf, type Trial } from '../analysis/backtests/engine.ts';
import { seal } from '../analysis/backtests/runs/sealed-run.ts';
import type { MainThread } from '../analysis/pool/worker-side.ts';
import type { QuoteAccess } from '../quotes/tasks.ts';
import { type Report, type TestJob, testStrategy } from './backtest/test-run.ts';
import { compile, loadStrategy, located, locating, type StrategyCode } from './files/load.ts';
import { describe } from './files/shape.ts';
import { LiveSession, type SessionSetup } from './runners/live-session.ts';
import type { StepInput } from './runners/steps.ts';
import { MarketView } from './runtime/market.ts';
import { resolveParams } from './runtime/parameters.ts';
import { StoredData } from './stored-data.ts';

const MOST_LEVELS = 500;

export function strategyTasks(access: QuoteAccess, main: MainThread) {
  const openData = () => new StoredData(access, main);
  /** Only on a runner's own thread. */
  let session: LiveSession | undefined;

  return {
    /** The code comes back with every file that it imports. */
    'strategies.describe': (code: StrategyCode) => ({
      description: describe(loadStrategy(code), code.file),
      code,
    }),
    'strategies.check'(source: string): { problem?: FormulaProblem } {
      try {
        compile('draft.ts', source);
        return {};
      } catch (error) {
        const { place, reason } = located({ sources: {} }, error);
        return { problem: { code: 0, line: place?.line ?? 1, column: place?.column ?? 1, message: reason } };
      }
    },
    'strategies.preview'(work: {
      code: StrategyCode;
      params: ParamValues;
      instrument: Instrument;
      price: number;
    }) {
      const strategy = loadStrategy(work.code);
      const market = Object.assign(new MarketView(work.instrument), { price: work.price });
      return plainly((): PreviewLevel[] => {
        const params = resolveParams(strategy, work.params);
        return (strategy.preview?.(params, market) ?? [])
          .filter(({ price }) => price > 0)
          .slice(0, MOST_LEVELS)
          .map(({ price, label, kind }) => ({ price, label: String(label), kind }));
      });
    },
    'strategies.validate': ({ code, params }: { code: StrategyCode; params: ParamValues }) =>
      void locating(code, () => resolveParams(loadStrategy(code), params)),
    'strategies.open'(setup: SessionSetup) {
      session = locating(setup.code, () => new LiveSession(setup, openData()));
    },
    'strategies.step'(input: StepInput, report: (update: undefined) => void) {
      const running = session;
      if (!running)
        throw new UserError("The strategy's thread ended, as it does on an error outside any hook.");
      return locating(running.code, () => running.step(input, () => report(undefined)));
    },
    async 'strategies.backtest'({ job, trial }: { job: TestJob; trial: Trial }, report: Report) {
      const data = openData();
      const outcome = await testStrategy(job, trial, data, report, main.checkpoint);
      return seal(outcome, [...data.symbolsRead]);
    },
    async 'strategies.measure'({ job, trials }: { job: TestJob; trials: Trial[] }, report: Report) {
      const data = openData();
      const measurements: Measurement[] = [];
      for (const trial of trials) {
        try {
          measurements.push(measurementOf(await testStrategy(job, trial, data, report, main.checkpoint)));
        } catch (error) {
          if (!(error instanceof UserError)) throw error;
          measurements.push({ error: messageOf(error) });
        }
        report({ done: measurements.length, total: trials.length });
      }
      return measurements;
    },
  };
}

/** What a strategy says about its parameters is meant for the form, and needs no line number. */
function plainly<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new UserError(messageOf(error));
  }
}

export type StrategyTasks = ReturnType<typeof strategyTasks>;
