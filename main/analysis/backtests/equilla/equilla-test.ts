import type { AnalysisSetup, SymbolFailure } from '#shared/analysis.ts';
import type { Outcome } from '#shared/backtest/outcome.ts';
import type { Holding, TradingPlan } from '#shared/backtest/runs.ts';
import { resolveSettings } from '#shared/backtest/settings.ts';
import type { Progress } from '#shared/contract/declare.ts';
import { UserError } from '#shared/errors.ts';
import { describeProblem } from '#shared/formula/problem.ts';
import type { EquillaProgram } from '../../../formula/equilla/compile.ts';
import { fillAtMarket, tradeBar } from '../../../formula/equilla/orders/trade-bar.ts';
import { GlobalVectors } from '../../../formula/equilla/runtime/global-vectors.ts';
import { Run } from '../../../formula/equilla/runtime/run.ts';
import type { FormulaHost } from '../../../formula/program.ts';
import type { SeriesHandle } from '../../../quotes/series-loader.ts';
import type { Evaluator } from '../../formulas/evaluator.ts';
import type { FormulaJob } from '../../formulas/formula-job.ts';
import { barsInRange } from '../../range.ts';
import { isEndless } from '../../scans/scan-task.ts';
import { type BarShaping, TestBars } from '../afl/test-bars.ts';
import type { Trial } from '../engine.ts';
import { Dealer } from '../portfolio/dealer.ts';
import { joinTimes } from '../portfolio/timeline.ts';
import { AccountLedger } from './account-ledger.ts';

const REPORT_EVERY = 100;
/** All symbols' bars and histories are in memory at once. */
const MOST_BARS = 10_000_000;

export interface EquillaJob extends Pick<AnalysisSetup, 'range' | 'params' | 'options'>, BarShaping {
  formula: FormulaJob;
  handles: SeriesHandle[];
}

interface Walk {
  dealer: Dealer;
  ledgers: Map<Run, AccountLedger>;
}

/** Takes one script's symbols through time together, on one account, for any number of trials. */
export class EquillaTest {
  private readonly job: EquillaJob;
  private readonly bars: TestBars;
  private readonly script: EquillaProgram['script'];
  private readonly host: FormulaHost;
  private readonly report: (progress: Progress) => void;
  private readonly checkpoint: () => void;
  private reportedAt = performance.now();

  constructor(evaluator: Evaluator, job: EquillaJob, report: (progress: Progress) => void) {
    this.checkpoint = evaluator.main.checkpoint;
    const { program, host } = evaluator.prepare(job.formula);
    this.job = job;
    this.bars = new TestBars(evaluator.loader, job);
    this.script = (program as EquillaProgram).script;
    this.host = host;
    this.report = report;
    if (!this.script.trades)
      throw new UserError('The script places no order. A strategy needs Buy or Short.');
  }

  outcome(trial: Trial): Outcome {
    const { dealer, failures } = this.walkSound(trial);
    const outcome = dealer.account.outcome({
      log: dealer.journal.lines,
      failures,
      notes: dealer.journal.notes(),
    });
    if (outcome.trades.length + outcome.notes.length === 0)
      outcome.notes.push('No order of the script was filled in the range.');
    return outcome;
  }

  plan(trial: Trial): TradingPlan {
    const { dealer, ledgers, failures } = this.walkSound(trial);
    const { time, equity } = dealer.account.curve;
    const unseen = time.length - 1;
    if (unseen < 1) throw new UserError('No bar has closed in the range yet.');
    const holdings = [...ledgers].flatMap(([{ desk }, { position }]): Holding[] => {
      if (!position) return [];
      const { symbol, side, shares, entryPrice, entryBar, stops, ownBar, isLong } = position;
      const all = dealer.isLocked(position) ? [] : [desk.restingLevels(), stops?.restingLevels(ownBar) ?? {}];
      const nearest = (level: 'stopLoss' | 'target', isHighest: boolean) =>
        all
          .flatMap((levels) => levels[level] ?? [])
          .sort((a, b) => a - b)
          .at(isHighest ? -1 : 0);
      const levels = { stopLoss: nearest('stopLoss', isLong), target: nearest('target', !isLong) };
      return [{ symbol, side, shares, entryTime: time[entryBar], entryPrice, ...levels }];
    });
    return {
      time: time[unseen - 1],
      equity: equity[unseen - 1],
      orders: dealer.journal.fills.map(({ bar, ...fill }) => ({
        ...fill,
        due: bar < unseen ? 'last-bar' : 'next-bar',
      })),
      holdings,
      failures,
    };
  }

  /** A symbol on which the script fails is left out altogether, so the others are walked again without it. */
  private walkSound(trial: Trial): Walk & { failures: SymbolFailure[] } {
    const failures: SymbolFailure[] = [];
    let handles = this.job.handles.filter(({ info }) => !trial.symbol || info.symbol === trial.symbol);
    for (;;) {
      const globals = new GlobalVectors();
      const walk = this.prepare(handles, trial, globals);
      if (!walk) throw new UserError(failures.at(0)?.message ?? 'No symbol has a bar in the range.');
      this.walk(walk);
      const failed = new Set<string>();
      for (const { problem, request } of walk.ledgers.keys()) {
        if (!problem) continue;
        failed.add(request.symbol.symbol);
        failures.push({ symbol: request.symbol.symbol, message: describeProblem(problem), problem });
      }
      if (failed.size === 0) {
        globals.save();
        return { ...walk, failures };
      }
      handles = handles.filter(({ info }) => !failed.has(info.symbol));
    }
  }

  private prepare(handles: SeriesHandle[], trial: Trial, globals: GlobalVectors): Walk | undefined {
    const { job, host, script } = this;
    let count = 0;
    let time: Float64Array = new Float64Array();
    const markets = handles.flatMap((handle, done) => {
      this.heartbeat(done, handles.length);
      const { info, interval } = handle;
      const bars = this.bars.of(handle);
      const range = barsInRange(trial.range ?? job.range, bars.time, interval, info.timeZone);
      if (range.first > range.last) return [];
      count += bars.time.length;
      if (count > MOST_BARS)
        throw new UserError(
          'An Equilla backtest may have 10 million bars. Choose fewer symbols, or longer bars.',
        );
      time = joinTimes(time, bars.time.subarray(range.first, range.last + 1));
      return { symbol: info, interval, bars, range };
    });
    if (markets.length === 0) return undefined;
    const settings = resolveSettings({ ...job.options, ...trial.overrides });
    const timeline = { time, interval: markets[0].interval, timeZone: markets[0].symbol.timeZone };
    const dealer = new Dealer(timeline, settings, settings.PortfolioReportMode === 1);
    if (job.unseenTime !== undefined) {
      dealer.unseenBar = time.length - 1;
      dealer.journal.keepsFillsFrom = time.length - 2;
    }
    const entries = markets.map((market) => {
      const ledger = new AccountLedger(dealer, market.symbol, market.bars);
      const request = {
        ...market,
        action: 'backtest' as const,
        host,
        params: job.params,
        optimized: trial.values,
      };
      return [new Run(script, request, globals, ledger), ledger] as const;
    });
    return { dealer, ledgers: new Map(entries) };
  }

  private walk({ dealer, ledgers }: Walk): void {
    const { account } = dealer;
    const { time } = account.timeline;
    const runs = [...ledgers.keys()];
    for (const [done, run] of runs.entries()) {
      const alone = [run];
      while (run.bar + 1 < run.range.first && !run.problem) {
        run.bar++;
        tradeBar(alone);
        if (run.bar % 64 === 0) this.heartbeat(done, runs.length);
      }
    }
    let due: Run[] = [];
    const applyStops = () => {
      const before = account.closed.count;
      dealer.applyStops();
      if (account.closed.count === before) return;
      for (const run of due) {
        const deal = ledgers.get(run)?.takeOutsideExit();
        if (deal) run.desk.closedAt(deal);
      }
    };
    for (let bar = 0; bar < time.length; bar++) {
      if (bar % 16 === 0) this.heartbeat(bar, time.length);
      account.advance(bar);
      due = runs.filter(
        (run) => !run.problem && run.bar < run.range.last && run.request.bars.time[run.bar + 1] === time[bar],
      );
      for (const run of due) run.bar++;
      if (bar === dealer.unseenBar) {
        fillAtMarket(due, 'open');
        applyStops();
      } else tradeBar(due, applyStops);
      dealer.closeBar();
      const endless = due.find(isEndless)?.problem;
      if (endless) throw new UserError(describeProblem(endless));
    }
  }

  /** Keeps the time limit from ending the thread, and throws if the work has been cancelled. */
  private heartbeat(done: number, total: number): void {
    this.checkpoint();
    if (performance.now() - this.reportedAt < REPORT_EVERY) return;
    this.report({ done, total });
    this.reportedAt = performance.now();
  }
}
