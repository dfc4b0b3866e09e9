import type { Bars } from '#shared/bars.ts';
import { UserError } from '#shared/errors.ts';
import type { ChartOutput } from '#shared/formula/chart-output.ts';
import type { ChartView } from '#shared/formula/chart-view.ts';
import type { FormulaEffect } from '#shared/formula/effects.ts';
import type { Exploration } from '#shared/formula/exploration.ts';
import type { ParamDeclaration, ParamValues } from '#shared/formula/params.ts';
import { describeProblem, type FormulaProblem } from '#shared/formula/problem.ts';
import type { Interval } from '#shared/interval.ts';
import type { SymbolInfo } from '#shared/symbols.ts';
import type { BacktestSetup, OptionValue } from './backtest-setup.ts';
import type { CallMemo } from './call-memo.ts';
import type { FormulaHost } from './host.ts';
import type { HostObject } from './host-object.ts';

export type { FormulaHost } from './host.ts';

/** `single` rounds prices and stored results to float32, as AmiBroker does. */
export type Precision = 'double' | 'single';

/** `verify` is the editor's check: it runs as a chart does, and Status("actionex") tells them apart. */
export type RunAction = 'chart' | 'commentary' | 'verify' | 'scan' | 'explore' | 'backtest' | 'portfolio';

export interface RunRequest {
  action: RunAction;
  symbol: SymbolInfo;
  interval: Interval;
  /** At least one. */
  bars: Bars;
  host: FormulaHost;
  params?: ParamValues;
  /** Keys of the ParamTrigger buttons clicked since the last run. */
  triggers?: string[];
  /** For charts. Without it, the last 200 bars are in view on 1000 by 500 pixels. */
  view?: ChartView;
  /** For analysis: the bars to report, as indexes, both included. Without it, all. */
  range?: { first: number; last: number };
  /** The symbol's position in the analysis, from 0. */
  symbolNumber?: number;
  /** The analysis settings under SetOption's and GetOption's names in lower case. */
  options?: Record<string, OptionValue>;
  /** The values of Optimize calls by name, during an optimisation. */
  optimized?: Record<string, number>;
  /** Results of earlier runs on these very bars. */
  memo?: CallMemo;
  backtester?: BacktesterLink;
  formulaPath?: string;
}

export interface EquityCall {
  flags: number;
  rangeType: number;
  from: number;
  to: number;
  request: RunRequest;
  precision: Precision;
  /** A price array as it now stands. */
  price(name: 'open' | 'high' | 'low' | 'close' | 'volume'): Float64Array;
}

/** How a run reaches the backtester, which lives in a higher layer. */
export interface BacktesterLink {
  /** What GetBacktesterObject gives, in the portfolio phase. */
  object?(run: RunState): HostObject;
  /** Equity(): backtests this one symbol; `variables` are written back into the formula. */
  equity?(
    run: RunState,
    call: EquityCall,
  ): { equity: Float64Array; variables?: Record<string, Float64Array> };
}

export interface RunState {
  /**
   * A global variable as one number for each bar, by its name in lower case: `buy`, `buyprice`,
   * `positionscore`. Undefined if it is unset or holds no numbers. Missing values are NULL (see
   * indicators/null.ts). Valid until this thread's next run of any program; never write to it.
   */
  series(name: string): Float64Array | undefined;
  /** As `series`, but a plain number stays one. */
  numeric(name: string): Float64Array | number | undefined;
  readonly backtest: BacktestSetup;
}

export type SignalKind = 'buy' | 'sell' | 'short' | 'cover';

export interface Signal {
  bar: number;
  kind: SignalKind;
  /** From BuyPrice and its kin, which start as the close. */
  price: number;
}

/** Read it before this thread's next run, which reuses its memory. What its methods return may be kept. */
export interface RunResult extends RunState {
  /** Set if the run failed. The rest then holds what it had done so far. */
  readonly problem: FormulaProblem | undefined;
  readonly params: ParamDeclaration[];
  readonly effects: FormulaEffect[];
  /** Commentary: printf and bare strings. Empty in analysis. */
  readonly output: string;
  /** The lines of _TRACE. */
  readonly trace: string[];
  /** Whether the run asked the host or its clock anything, so that equal bars may give another result. */
  readonly usedHost: boolean;
  /** The signals within the range, by bar; none if the formula set Exclude. */
  signals(): Signal[];
  /** Empty unless the action was chart, commentary or verify. */
  chart(): ChartOutput;
  /** The bars within the range that pass Filter. Empty unless the action was explore. */
  exploration(): Exploration;
}

/** A compiled formula. It keeps nothing from one run to the next, and belongs to the thread that made it. */
export interface Program {
  /** The files that it includes, as the resolver named them. */
  readonly includes: string[];
  /** Whether the first symbol must finish before the others start: it tests Status("stocknum"). */
  readonly firstSymbolAlone: boolean;
  /** A fault of the formula is reported in the result, never thrown. */
  run(request: RunRequest): RunResult;
}

/** Thrown by a compiler for a formula that cannot run at all. */
export class FormulaError extends UserError {
  readonly problem: FormulaProblem;

  constructor(problem: FormulaProblem) {
    super(describeProblem(problem));
    this.problem = problem;
  }
}
