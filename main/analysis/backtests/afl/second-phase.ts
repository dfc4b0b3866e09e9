import type { Outcome } from '#shared/backtest/outcome.ts';
import type { Holding, TradingPlan } from '#shared/backtest/runs.ts';
import type { BacktestSettings } from '#shared/backtest/settings.ts';
import { UserError } from '#shared/errors.ts';
import { describeProblem } from '#shared/formula/problem.ts';
import { defaultSymbolInfo } from '#shared/symbols.ts';
import { readFormulaFile } from '../../../workspace/formulas/formula-file.ts';
import { findInclude } from '../../../workspace/formulas/includes.ts';
import type { Target } from '../../targets.ts';
import type { Trial } from '../engine.ts';
import { Instrument, instrumentWithoutSignals } from '../portfolio/instrument.ts';
import { Portfolio } from '../portfolio/portfolio.ts';
import { isExit, ROW, typeOf } from '../portfolio/signals.ts';
import type { AflTest } from './afl-test.ts';
import { CustomBacktester } from './custom-backtester.ts';
import { equityFunction } from './equity-function.ts';
import type { Findings } from './findings.ts';

export const EQUITY_SYMBOL = '~~~EQUITY';

/** The portfolio's walk over what the first phase found, by the built-in rules or by a custom procedure. */
export class SecondPhase {
  private readonly test: AflTest;
  private readonly found: Findings;
  private readonly trial: Trial;
  private readonly targets: Map<string, Target>;
  private readonly instruments: Instrument[];
  private readonly settings: BacktestSettings;
  private readonly portfolio: Portfolio;

  constructor(test: AflTest, targets: Target[], found: Findings, trial: Trial) {
    if (found.signals.length === 0) {
      const why =
        found.excluded > 0 ? 'The formula excludes every symbol.' : 'No symbol has a bar in the range.';
      throw new UserError(found.failures.at(0)?.message ?? why);
    }
    this.test = test;
    this.found = found;
    this.trial = trial;
    this.targets = new Map(targets.map((target) => [target.handle.info.symbol, target]));
    this.instruments = found.signals.map((signals) => {
      const handle = this.handleOf(signals.symbol);
      return new Instrument(signals, () => test.bars.of(handle));
    });
    this.settings = test.settingsWith(found.options, trial);
    const { interval, info } = this.handleOf(found.signals[0].symbol);
    this.portfolio = new Portfolio({
      instruments: this.instruments,
      timeline: { time: found.time, interval, timeZone: info.timeZone },
      settings: this.settings,
      mode: found.mode ?? 'regular',
      isDetailed: this.settings.PortfolioReportMode === 1 && !test.remembers,
    });
  }

  outcome(): Outcome {
    const { account, dealer } = this.portfolio;
    const custom = this.walk();
    const outcome = account.outcome({
      customMetrics: [...(custom?.metrics.values() ?? [])],
      log: dealer.journal.lines,
      failures: this.found.failures,
    });
    custom?.addMetricsTo(outcome.trades);
    const refusals = dealer.journal.notes();
    const why =
      outcome.trades.length === 0 && refusals.length === 0 ? [this.whyNoTrades(Boolean(custom))] : [];
    outcome.notes = [...why, ...refusals, ...this.found.notes, ...this.warnings(outcome)];
    return outcome;
  }

  plan(): TradingPlan {
    const { account, dealer } = this.portfolio;
    const { time } = this.found;
    const unseen = time.length - 1;
    if (unseen < 1) throw new UserError('No bar has closed in the range yet.');
    dealer.unseenBar = unseen;
    dealer.journal.keepsFillsFrom = unseen - 1;
    this.walk();
    const holdings = account.open.map((position): Holding => {
      const { symbol, side, shares, entryPrice, entryBar, stops, ownBar } = position;
      const levels = stops ? stops.restingLevels(ownBar) : dealer.instrumentOf(position).resting;
      const resting = dealer.isLocked(position) ? undefined : levels;
      return { symbol, side, shares, entryTime: time[entryBar], entryPrice, ...resting };
    });
    return {
      time: time[unseen - 1],
      equity: account.curve.equity[unseen - 1],
      orders: dealer.journal.fills.map(({ bar, ...fill }) => ({
        ...fill,
        due: bar < unseen ? 'last-bar' : 'next-bar',
      })),
      holdings,
      failures: this.found.failures,
    };
  }

  private handleOf(symbol: string) {
    return (this.targets.get(symbol) as Target).handle;
  }

  private walk(): CustomBacktester | undefined {
    const { test, portfolio, found, trial, settings } = this;
    const isCustom = found.options.usecustombacktestproc ?? settings.CustomBacktestProc;
    if (!isCustom) return void portfolio.run(test.heartbeat);

    const known = new Map(
      this.instruments.map((instrument) => [instrument.symbol.toLowerCase(), instrument]),
    );
    const custom = new CustomBacktester(portfolio, {
      heartbeat: test.heartbeat,
      fullName: (symbol) =>
        (this.targets.get(symbol)?.handle.info ?? test.host.symbolInfo(symbol))?.name ?? '',
      instrument: (symbol) => {
        const instrument = known.get(symbol.toLowerCase()) ?? this.outsider(symbol);
        known.set(symbol.toLowerCase(), instrument);
        return instrument;
      },
    });
    const object = custom.object();
    const { interval, timeZone } = portfolio.account.timeline;
    const file = found.customProcedure ?? settings.CustomBacktestProc;
    const { program, host } = this.procedureIn(file);
    const { problem } = program.run({
      action: 'portfolio',
      symbol: { ...defaultSymbolInfo(EQUITY_SYMBOL), timeZone },
      interval,
      bars: custom.bars,
      host,
      params: test.job.params,
      options: { ...test.job.options, ...found.options, ...trial.overrides },
      // Not 0, or a formula would repeat the set-up that it does for the first symbol.
      symbolNumber: this.targets.size,
      optimized: trial.values,
      backtester: { object: () => object, equity: equityFunction },
      formulaPath: test.job.formula.file,
    });
    if (problem)
      throw new UserError(
        `In the custom backtest procedure${file && ` ${file}`}: ${describeProblem(problem)}`,
      );
    custom.finish();
    return custom;
  }

  private procedureIn(name: string) {
    const { evaluator, job, program, host } = this.test;
    if (!name) return { program, host };
    if (job.formula.quotesOnly) throw new UserError('This run may not take its procedure from a file.');
    const file = findInclude(name, job.formula.file, job.formula.includeFolders);
    if (!file) throw new UserError(`The custom backtest procedure ${name} was not found among the formulas.`);
    const own = evaluator.prepare({ ...job.formula, file, source: readFormulaFile(file) });
    // The file is named only as the formula runs, so the formula's consent cannot cover it: it needs its own.
    return { program: own.program, host: { ...host, fetch: own.host.fetch, execute: own.host.execute } };
  }

  /** A symbol that a custom procedure trades although the test does not cover it. */
  private outsider(symbol: string): Instrument {
    const { host } = this.test;
    const [info, bars] = [
      host.symbolInfo(symbol),
      host.bars(symbol, this.portfolio.account.timeline.interval),
    ];
    if (!info || !bars) throw new UserError(`There are no bars of "${symbol}" to trade.`);
    return instrumentWithoutSignals(info, bars, this.settings);
  }

  private whyNoTrades(isCustom: boolean): string {
    const isEntryRow = (value: number, at: number) => at % ROW.width === ROW.code && !isExit(typeOf(value));
    const hasEntries = this.instruments.some(({ rows }) => rows.some(isEntryRow));
    if (isCustom && hasEntries)
      return 'There were entry signals, but the custom procedure traded none. Does it call Backtest()?';
    if (this.found.mode === 'rotational') return 'PositionScore never asked for a position in the range.';
    const names = { both: 'Buy or Short', long: 'Buy', short: 'Short' }[this.settings.Positions];
    return `There was no ${names} signal in the range.`;
  }

  private warnings({ trades }: Outcome): string[] {
    const { CommissionMode, CommissionAmount } = this.settings;
    const warnings: string[] = [];
    if (CommissionMode === 0 && CommissionAmount !== 0)
      warnings.push('CommissionAmount has no effect while CommissionMode is 0, the table.');
    const traded = [...new Set(trades.map(({ symbol }) => symbol))];
    const currencies = new Set(
      traded.flatMap((symbol) => this.targets.get(symbol)?.handle.info.currency || []),
    );
    if (currencies.size > 1)
      warnings.push(`Amounts in ${[...currencies].sort().join(', ')} are added up without being converted.`);
    return warnings;
  }
}
