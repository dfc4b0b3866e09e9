import type { AnalysisRange, AnalysisSetup, SymbolFailure } from '#shared/analysis.ts';
import type { Metrics } from '#shared/backtest/metric-list.ts';
import { measure } from '#shared/backtest/metrics.ts';
import type { SearchSpace } from '#shared/backtest/optimization.ts';
import type { Outcome } from '#shared/backtest/outcome.ts';
import type { RunRecord, TradingPlan } from '#shared/backtest/runs.ts';
import type { Options } from '#shared/backtest/settings.ts';
import type { Progress } from '#shared/contract/declare.ts';
import type { SealedRun } from './runs/sealed-run.ts';

/** How one run departs from the setup. */
export interface Trial {
  /** The optimised variables, by name. */
  values?: Record<string, number>;
  range?: AnalysisRange;
  /** Trade this symbol alone. */
  symbol?: string;
  /** Settings that win even over the strategy's own. */
  overrides?: Options;
}

export interface Work {
  signal: AbortSignal;
  threads: number;
  onProgress?(progress: Progress): void;
}

/** `excluded` where the strategy itself ruled the trial out. `leftOut` is the first symbol on which it failed. */
export type Measurement =
  { metrics: Metrics; leftOut?: SymbolFailure } | { error: string } | { excluded: true };

export function measurementOf(outcome: Outcome): Measurement {
  return { metrics: measure(outcome), leftOut: outcome.failures.at(0) };
}

/** A strategy that has been read and checked, with its symbols as they stood at that moment. */
export interface Testable extends Pick<RunRecord, 'source' | 'includes' | 'symbols'> {
  name: string;
  /** The chosen symbols that have no bars of the interval, and so are not among `symbols`. */
  missing: SymbolFailure[];
  /** The engine calls `seal` on the thread that made the outcome. */
  run(trial: Trial, work: Work): Promise<SealedRun>;
  /** The metrics alone, one trial after another on one thread. Several calls may be under way at once. */
  measure(trials: Trial[], signal: AbortSignal): Promise<Measurement[]>;
  searchSpace(signal: AbortSignal): Promise<SearchSpace>;
}

export interface FormulaTestable extends Testable {
  /** What the portfolio holds and orders once every bar before `nextBarTime` has closed. */
  plan(nextBarTime: number, work: Work, overrides?: Options): Promise<TradingPlan>;
}

/** Backtests one kind of file. */
export type Engine = (setup: AnalysisSetup, signal: AbortSignal) => Promise<Testable>;
