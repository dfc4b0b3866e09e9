import type { FormulaProblem } from '#shared/formula/problem.ts';
import { isTrue } from '../indicators/null.ts';
import type { RunRequest, RunResult, Signal, SignalKind } from '../program.ts';
import type { Sources } from '../sources.ts';
import { backtestSetup, numericOf, seriesOf } from './builtins/backtest.ts';
import { finishChart } from './builtins/chart-output.ts';
import { finishExploration } from './builtins/exploration-output.ts';
import { paramSheet } from './builtins/params.ts';
import { traceLines } from './builtins/system.ts';
import { type Layout, Run } from './runtime/run.ts';
import { Exit } from './runtime/support.ts';
import { isNumeric, numberAt } from './runtime/values.ts';

const SIGNAL_KINDS: SignalKind[] = ['buy', 'sell', 'short', 'cover'];

export function execute(
  formula: Layout & { main(run: Run): void },
  sources: Sources,
  request: RunRequest,
): RunResult {
  const run = new Run(request, formula);
  let problem = attempt(run, sources, formula.main);
  for (const ending of run.endings) {
    const failure = attempt(run, sources, ending);
    problem ??= failure;
  }
  return new Result(run, problem);
}

function attempt(run: Run, sources: Sources, work: (run: Run) => void): FormulaProblem | undefined {
  try {
    work(run);
    return undefined;
  } catch (error) {
    return error instanceof Exit ? undefined : sources.problemOf(error, run.at);
  }
}

class Result implements RunResult {
  readonly problem: FormulaProblem | undefined;
  readonly effects: RunResult['effects'];
  readonly output: string;
  readonly usedHost: boolean;
  readonly #run: Run;

  constructor(run: Run, problem: FormulaProblem | undefined) {
    this.#run = run;
    this.problem = problem;
    this.effects = run.effects;
    this.output = run.output;
    this.usedHost = run.usedHost;
  }

  get params() {
    return paramSheet(this.#run).declarations;
  }

  get trace() {
    return traceLines(this.#run).lines;
  }

  get backtest() {
    return backtestSetup(this.#run);
  }

  series(name: string) {
    return seriesOf(this.#run, name);
  }

  numeric(name: string) {
    return numericOf(this.#run, name);
  }

  chart() {
    return finishChart(this.#run);
  }

  exploration() {
    return finishExploration(this.#run, this.isExcluded());
  }

  signals(): Signal[] {
    const run = this.#run;
    const signals: Signal[] = [];
    if (this.isExcluded()) return signals;
    const { first, last } = run.range;
    for (const kind of SIGNAL_KINDS) {
      const flags = run.assigned(kind);
      if (!isNumeric(flags)) continue;
      let prices: Float64Array | undefined;
      for (let bar = first; bar <= last; bar++) {
        if (!isTrue(numberAt(flags, bar))) continue;
        prices ??= this.series(`${kind}price`) ?? run.request.bars.close;
        signals.push({ bar, kind, price: prices[bar] });
      }
    }
    return signals.sort((a, b) => a.bar - b.bar);
  }

  private isExcluded(): boolean {
    const exclude = this.#run.assigned('exclude');
    return isNumeric(exclude) && isTrue(numberAt(exclude, this.#run.barCount - 1));
  }
}
