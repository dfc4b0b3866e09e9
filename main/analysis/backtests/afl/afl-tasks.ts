import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import type { SearchSpace } from '#shared/backtest/optimization.ts';
import { UserError } from '#shared/errors.ts';
import { describeProblem } from '#shared/formula/problem.ts';
import type { HandOver } from '#shared/tasks.ts';
import { SECOND } from '#shared/time.ts';
import type { FormulaHost } from '../../../formula/program.ts';
import type { Evaluator } from '../../formulas/evaluator.ts';
import type { FormulaJob } from '../../formulas/formula-job.ts';
import { type SentTarget, type Target, unpackTargets } from '../../targets.ts';
import { type Measurement, measurementOf, type Trial } from '../engine.ts';
import { type SealedRun, seal } from '../runs/sealed-run.ts';
import { type AflJob, AflTest } from './afl-test.ts';
import { joinFindings, packFindings, type SentFindings, unpackFindings } from './findings.ts';
import { SecondPhase } from './second-phase.ts';

/** How long a thread keeps an optimisation's bars and indicators after its last step. */
const KEPT_FOR = 3 * SECOND;

type Report = (done: number) => void;

export interface AflWork extends HandOver {
  job: AflJob;
  targets: SentTarget[];
  trial: Trial;
  /** The first phase, where other threads have done it. */
  parts?: SentFindings[];
}

export function aflTasks(evaluator: Evaluator) {
  let kept: { key: string; test: AflTest; timer?: NodeJS.Timeout } | undefined;

  const start = (job: AflJob, report: Report) => Object.assign(new AflTest(evaluator, job), { report });
  const bothPhases = ({ job, targets: sent, trial, parts }: AflWork, report: Report) => {
    const targets = unpackTargets(sent);
    const test = start(job, report);
    const found = parts ? joinFindings(parts.map(unpackFindings)) : test.firstPhase(targets, trial);
    return { test, found, phase: new SecondPhase(test, targets, found, trial) };
  };

  return {
    'backtests.compile'(formula: FormulaJob) {
      const { includes, firstSymbolAlone } = evaluator.prepare(formula).program;
      const stamps = includes.map((file) => ({ file: basename(file), checksum: crc32(readFileSync(file)) }));
      return { includes: stamps, firstSymbolAlone };
    },
    'backtests.signals': ({ job, targets, trial }: AflWork, report: Report) =>
      packFindings(start(job, report).firstPhase(unpackTargets(targets), trial)),
    'backtests.portfolio'(work: AflWork, report: Report): SealedRun & HandOver {
      const { test, found, phase } = bothPhases(work, report);
      const outcome = phase.outcome();
      const sealed = seal(outcome, [...found.symbolsRead, ...test.symbolsRead]);
      return { ...sealed, name: found.formulaName, handOver: [sealed.bytes.buffer] };
    },
    'backtests.plan': (work: AflWork, report: Report) => bothPhases(work, report).phase.plan(),

    'backtests.measure'(
      work: { key: string; job: AflJob; targets: SentTarget[]; trials: Trial[] },
      report: Report,
    ) {
      clearTimeout(kept?.timer);
      if (kept?.key !== work.key) kept = { key: work.key, test: new AflTest(evaluator, work.job) };
      const { test } = kept;
      Object.assign(test, { report, remembers: true });
      const targets = unpackTargets(work.targets);
      try {
        return work.trials.map((trial) => measureTrial(test, targets, trial));
      } finally {
        kept.timer = setTimeout(() => {
          kept = undefined;
        }, KEPT_FOR);
      }
    },

    /** Optimize calls are known only by running the formula. */
    'backtests.variables'({ job, targets }: Pick<AflWork, 'job' | 'targets'>, report: Report): SearchSpace {
      const test = start(job, report);
      let sharesState = false;
      const watched = <Name extends 'staticVariables' | 'addToComposite' | 'writeFile' | 'changeCategory'>(
        name: Name,
      ) =>
        ((...args: unknown[]) => {
          sharesState = true;
          return Reflect.apply(test.host[name], undefined, args);
        }) as FormulaHost[Name];
      const host: FormulaHost = {
        ...test.host,
        staticVariables: watched('staticVariables'),
        addToComposite: watched('addToComposite'),
        writeFile: watched('writeFile'),
        changeCategory: watched('changeCategory'),
      };
      let failure: string | undefined;
      for (const target of unpackTargets(targets)) {
        test.heartbeat();
        const state = test.runFormula(target, { range: { kind: 'all' } }, host)?.state;
        if (state?.problem) failure ??= describeProblem(state.problem);
        if (!state || state.problem) continue;
        const { optimize, optimizer } = state.backtest;
        const option = (name: string) =>
          Math.trunc(Math.max(0, optimizer?.options.get(name) ?? 0)) || undefined;
        const method = optimizer && (optimizer.engine === 'cmae' ? 'cmae' : 'spso');
        return {
          variables: optimize,
          method,
          runs: option('runs'),
          maxSteps: option('maxeval'),
          sharesState,
        };
      }
      throw new UserError(failure ?? 'No symbol has any bars.');
    },
  };
}

function measureTrial(test: AflTest, all: Target[], trial: Trial): Measurement {
  test.evaluator.main.checkpoint();
  const targets = trial.symbol ? all.filter(({ handle }) => handle.info.symbol === trial.symbol) : all;
  const found = test.firstPhase(targets, trial);
  if (found.signals.length === 0 && found.excluded > 0) return { excluded: true };
  try {
    return measurementOf(new SecondPhase(test, targets, found, trial).outcome());
  } catch (error) {
    test.evaluator.main.checkpoint();
    if (error instanceof UserError) return { error: error.message };
    throw error;
  }
}
