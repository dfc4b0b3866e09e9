import { fixed, metricNamed } from '#shared/backtest/metric-list.ts';
import {
  combinations,
  MAX_STEPS,
  type OptimizationProgress,
  type OptimizationResult,
  type OptimizationRow,
  type Search,
  type SearchSpace,
  stepCount,
  type Variable,
} from '#shared/backtest/optimization.ts';
import { UserError } from '#shared/errors.ts';
import { seededRandom } from '#shared/random.ts';
import type { Testable, Trial, Work } from '../engine.ts';
import { cmaEs, particleSwarm } from './searches.ts';
import { TrialRunner } from './trials.ts';

const DEFAULT_RUNS = 5;
const DEFAULT_MAX_STEPS = 1000;
/** Preparing more steps in one go would hold up the main thread, which also carries orders. */
const STEPS_AT_ONCE = 1000;
const REPORT_EVERY = 100;

export interface OptimizeRequest extends Omit<Work, 'onProgress'> {
  testable: Testable;
  space: SearchSpace;
  search: Search;
  /** Spares sorting and sending all the rows, for a caller that has had them as progress. */
  bestOnly?: boolean;
  /** What every step has in common. */
  trial?: Trial;
  onProgress?(progress: OptimizationProgress): void;
}

/** Searches any engine's variables. The rows do not depend on the number of threads. */
export function optimize(request: OptimizeRequest): Promise<OptimizationResult> {
  return new Optimization(request).run();
}

class Optimization {
  private readonly request: OptimizeRequest;
  private readonly variables: Variable[];
  private readonly runner: TrialRunner;
  private readonly startedAt = performance.now();
  /** By the steps of each variable, in the order asked for. Undefined where a step failed or was excluded. */
  private readonly rows = new Map<string, OptimizationRow | undefined>();
  private readonly errors = new Map<string, string>();
  /** Of the steps that went ahead without some symbol. */
  private readonly gaps = new Map<string, string>();
  private unreported: OptimizationRow[] = [];
  private reportedAt = 0;
  private target: string | undefined;
  private done = 0;
  private total = 0;

  constructor(request: OptimizeRequest) {
    const { testable, space, signal, threads } = request;
    this.request = request;
    this.variables = space.variables;
    this.runner = new TrialRunner(testable, { signal, threads: space.sharesState ? 1 : threads });
  }

  async run(): Promise<OptimizationResult> {
    const { search, space, testable } = this.request;
    if (this.variables.length === 0)
      throw new UserError(
        `${testable.name} has nothing to optimise. Give it a value such as Optimize("Period", 20, 5, 50, 5).`,
      );
    const method = search.method ?? space.method ?? 'exhaustive';
    await (method === 'exhaustive' ? this.tryAll() : this.searchWith(method));
    this.report(true);

    const rows = [...this.rows.values()].filter((row) => row !== undefined);
    if (!this.target)
      throw new UserError(this.firstOf(this.errors) ?? 'The formula excludes every combination.');
    const lead = (a: OptimizationRow, b: OptimizationRow) =>
      Number(this.score(b) > this.score(a)) - Number(this.score(b) < this.score(a));
    const ranked = this.request.bestOnly
      ? [rows.reduce((a, b) => (lead(a, b) > 0 ? b : a))]
      : rows.sort(lead);
    const elapsedMs = performance.now() - this.startedAt;
    return { rows: ranked, target: this.target, notes: this.notes(), elapsedMs };
  }

  private notes(): string[] {
    const { errors, gaps } = this;
    const { missing } = this.request.testable;
    const counts = (what: string, count: number, example: string | undefined) =>
      count > 0 ? [`${what}: ${fixed(count, 0)}. ${example}`] : [];
    return [
      ...counts('Steps that failed and are left out', errors.size, this.firstOf(errors)),
      ...counts('Steps that failed on some symbols and count only the others', gaps.size, this.firstOf(gaps)),
      ...counts('Symbols left out of every step', missing.length, missing.at(0)?.message),
    ];
  }

  /** In the order of the steps, whichever thread was quicker. */
  private firstOf(messages: Map<string, string>): string | undefined {
    return messages.get([...this.rows.keys()].find((key) => messages.has(key)) ?? '');
  }

  private async tryAll(): Promise<void> {
    this.total = combinations(this.variables);
    if (this.total > MAX_STEPS) {
      const count = this.total < 1e15 ? fixed(this.total, 0) : this.total.toExponential(1);
      throw new UserError(
        `There are ${count} combinations, and at most ${fixed(MAX_STEPS, 0)} can all be tried. Take larger steps, or search with CMA-ES or a particle swarm.`,
      );
    }
    const counts = this.variables.map(stepCount);
    for (let start = 0; start < this.total; start += STEPS_AT_ONCE) {
      const length = Math.min(STEPS_AT_ONCE, this.total - start);
      await this.evaluate(Array.from({ length }, (_, offset) => pointNumbered(start + offset, counts)));
    }
  }

  private async searchWith(method: 'cmae' | 'spso'): Promise<void> {
    const { search, space } = this.request;
    const runs = Math.min(100, search.runs ?? space.runs ?? DEFAULT_RUNS);
    const maxSteps = search.maxSteps ?? space.maxSteps ?? DEFAULT_MAX_STEPS;
    const counts = this.variables.map(stepCount);
    const random = seededRandom(search.seed);
    this.total = Math.min(runs * maxSteps, combinations(this.variables), MAX_STEPS);
    for (let run = 0; run < runs; run++) {
      const limit = Math.min(this.total, this.rows.size + maxSteps);
      const searcher = (method === 'cmae' ? cmaEs : particleSwarm)(
        counts.map((count) => 1 / count),
        random,
        run,
      );
      for (let turn = searcher.next([]); !turn.done && this.rows.size < limit; ) {
        const points = turn.value.map((point) =>
          point.map((at, axis) => Math.min(counts[axis] - 1, Math.floor(at * counts[axis]))),
        );
        await this.evaluate(points, limit);
        turn = searcher.next(points.map((point) => this.score(this.rows.get(point.join()))));
      }
    }
  }

  /** A point that has been tried is not tried again. */
  private async evaluate(points: number[][], limit = Infinity): Promise<void> {
    const fresh: { key: string; params: Record<string, number> }[] = [];
    for (const point of points) {
      const key = point.join();
      if (this.rows.has(key) || this.rows.size >= limit) continue;
      this.rows.set(key, undefined);
      const values = this.variables.map(({ name, min, step }, axis) => [
        name,
        valueAt(min, step, point[axis]),
      ]);
      fresh.push({ key, params: Object.fromEntries(values) });
    }
    const trials = fresh.map(({ params }) => ({ ...this.request.trial, values: params }));
    await this.runner.run(trials, (result, position) => {
      const { key, params } = fresh[position];
      this.done++;
      if ('error' in result) this.errors.set(key, result.error);
      if ('metrics' in result) {
        const { metrics, leftOut } = result;
        if (leftOut) this.gaps.set(key, `${leftOut.symbol}: ${leftOut.message}`);
        const row = { params, metrics };
        this.target ??= targetIn(row, this.request.search.target);
        this.rows.set(key, row);
        this.unreported.push(row);
      }
      this.report(false);
    });
  }

  /** A step without a value for the target ranks last. */
  private score(row: OptimizationRow | undefined): number {
    const value = row?.metrics[this.target ?? ''];
    if (typeof value !== 'number') return -Infinity;
    return this.request.search.minimize ? -value : value;
  }

  private report(isLast: boolean): void {
    const now = performance.now();
    if (!isLast && now - this.reportedAt < REPORT_EVERY) return;
    const { done, total, unreported: rows } = this;
    [this.reportedAt, this.unreported] = [now, []];
    const remainingMs = ((now - this.startedAt) * (total - done)) / done;
    this.request.onProgress?.({ done, total, remainingMs, rows });
  }
}

/** The last variable changes fastest. */
function pointNumbered(number: number, counts: number[]): number[] {
  const point: number[] = [];
  for (let [axis, rest] = [counts.length - 1, number]; axis >= 0; axis--) {
    point.unshift(rest % counts[axis]);
    rest = Math.floor(rest / counts[axis]);
  }
  return point;
}

/** Rounded, so that three steps of 0.1 are 0.3. */
function valueAt(min: number, step: number, steps: number): number {
  const value = min + step * steps;
  return Math.abs(value) < step * 1e-9 ? 0 : Number(value.toPrecision(14));
}

function targetIn({ metrics }: OptimizationRow, wanted: string): string {
  const sameWord = Object.keys(metrics).find((name) => name.toLowerCase() === wanted.toLowerCase());
  const name = Object.hasOwn(metrics, wanted) ? wanted : (sameWord ?? metricNamed(wanted));
  if (name) return name;
  throw new UserError(
    `There is no metric "${wanted}". Use a name such as NetProfit or CAR/MDD, or a custom metric's.`,
  );
}
