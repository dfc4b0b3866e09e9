import type { AnalysisSetup } from '#shared/analysis.ts';
import { type BacktestSettings, type Options, resolveSettings } from '#shared/backtest/settings.ts';
import { UserError } from '#shared/errors.ts';
import { describeProblem } from '#shared/formula/problem.ts';
import type { BacktestSetup } from '../../../formula/backtest-setup.ts';
import { isTrue } from '../../../formula/indicators/null.ts';
import type { FormulaHost, Program, RunResult } from '../../../formula/program.ts';
import type { Evaluator } from '../../formulas/evaluator.ts';
import type { FormulaJob } from '../../formulas/formula-job.ts';
import { barsInRange } from '../../range.ts';
import { isEndless } from '../../scans/scan-task.ts';
import type { Target } from '../../targets.ts';
import type { Trial } from '../engine.ts';
import { areSameSharedTimes, joinTimes } from '../portfolio/timeline.ts';
import { type Findings, joinFindings } from './findings.ts';
import { findSignals } from './first-phase.ts';
import { type BarShaping, TestBars } from './test-bars.ts';

const REPORT_EVERY = 100;

/** A backtest of an AFL formula, as a worker needs it. */
export interface AflJob extends Pick<AnalysisSetup, 'range' | 'params' | 'options'>, BarShaping {
  formula: FormulaJob;
}

/** Runs one formula over its symbols on a worker thread, for any number of trials. */
export class AflTest {
  readonly evaluator: Evaluator;
  readonly job: AflJob;
  readonly bars: TestBars;
  readonly program: Program;
  readonly host: FormulaHost;
  readonly symbolsRead = new Set<string>();
  /** Whether indicators are carried from one trial to the next. */
  remembers = false;
  report: (done: number) => void = () => {};
  private readonly baseSettings: BacktestSettings;
  private lastSettings: { key: string; settings: BacktestSettings } | undefined;
  private reportedAt = performance.now();
  private done = 0;

  constructor(evaluator: Evaluator, job: AflJob) {
    this.evaluator = evaluator;
    this.job = job;
    this.bars = new TestBars(evaluator.loader, job);
    this.baseSettings = resolveSettings(job.options);
    const { program, host } = evaluator.prepare(job.formula);
    this.program = program;
    this.host = {
      ...host,
      bars: (symbol, interval) => {
        this.symbolsRead.add(symbol);
        return host.bars(symbol, interval);
      },
    };
  }

  /** Keeps the time limit from ending the thread, and throws if the work has been cancelled. */
  readonly heartbeat = (): void => {
    this.evaluator.main.checkpoint();
    if (performance.now() - this.reportedAt < REPORT_EVERY) return;
    this.report(this.done);
    this.reportedAt = performance.now();
  };

  settingsWith(own: Options, { overrides }: Trial): BacktestSettings {
    return resolveSettings({ ...own, ...overrides }, this.baseSettings);
  }

  /** Undefined where the symbol has nothing to run on. */
  runFormula({ handle, number }: Target, trial: Trial, host = this.host) {
    const { job } = this;
    const { info, interval } = handle;
    const bars = this.remembers ? this.bars.of(handle) : this.bars.inPassing(handle);
    const range = barsInRange(trial.range ?? job.range, bars.time, interval, info.timeZone);
    // The first symbol runs whatever the range, since formulas do their set-up there.
    if (bars.time.length === 0 || (range.first > range.last && number > 0)) return undefined;
    const state = this.program.run({
      action: 'backtest',
      symbol: info,
      interval,
      bars,
      host,
      params: job.params,
      options: trial.overrides ? { ...job.options, ...trial.overrides } : job.options,
      range,
      symbolNumber: number,
      optimized: trial.values,
      memo: this.remembers ? this.bars.memoOf(handle) : undefined,
      formulaPath: job.formula.file,
    });
    return { state, info, interval, bars, range };
  }

  firstPhase(targets: Target[], trial: Trial): Findings {
    const found = joinFindings([]);
    const notes = new Set<string>();
    const endsUnseen = this.job.unseenTime !== undefined;
    let joined: Float64Array | undefined;
    this.done = 0;
    for (const target of targets) {
      this.heartbeat();
      this.done++;
      const run = this.runFormula(target, trial);
      if (!run) continue;
      const { state, info, interval, bars, range } = run;
      const { problem, backtest } = state;
      if (problem && isEndless({ problem })) throw new UserError(describeProblem(problem));
      try {
        if (problem) throw new UserError(describeProblem(problem));
        const settings = this.adopt(found, backtest, trial);
        if (range.first > range.last) continue;
        if (isExcluded(state)) found.excluded++;
        else {
          // First, since reading the times in order spares the signals a cache miss each.
          const times = bars.time.subarray(range.first, range.last + 1);
          const time =
            joined && areSameSharedTimes(joined, times) ? found.time : joinTimes(found.time, times);
          const { packed, tail } = target.handle;
          const lowestShare = tail.length === 0 ? packed?.lowestShare : undefined;
          const symbolRun = { state, info, interval, bars, range, settings, endsUnseen, lowestShare };
          found.signals.push(findSignals(symbolRun, backtest.mode ?? 'regular', notes));
          found.time = time;
          joined = times;
        }
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        found.failures.push({ symbol: info.symbol, message: error.message, problem });
      }
    }
    return { ...found, notes: [...notes], symbolsRead: [...this.symbolsRead] };
  }

  /** Notes what a symbol's run asked of the backtester, and gives the settings for that symbol. */
  private adopt(found: Findings, setup: BacktestSetup, trial: Trial): BacktestSettings {
    let key = trial.overrides ? JSON.stringify(trial.overrides) : '';
    for (const [name, value] of setup.options) key += `\0${name}\0${value}`;
    if (this.lastSettings?.key !== key)
      this.lastSettings = { key, settings: this.settingsWith(Object.fromEntries(setup.options), trial) };
    for (const [name, value] of setup.options) found.options[name] = value;
    found.mode = setup.mode ?? found.mode;
    found.customProcedure = setup.customProcedure ?? found.customProcedure;
    found.formulaName = setup.formulaName ?? found.formulaName;
    return this.lastSettings.settings;
  }
}

function isExcluded(state: RunResult): boolean {
  return isTrue(state.series('exclude')?.at(-1) ?? 0);
}
