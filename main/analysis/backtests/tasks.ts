import type { AnalysisRange } from '#shared/analysis.ts';
import { exportCsv } from '#shared/backtest/csv.ts';
import { reportHtml } from '#shared/backtest/html.ts';
import type { Dates } from '#shared/backtest/optimization.ts';
import { buildReport, inEntryOrder } from '#shared/backtest/report.ts';
import { type Options, resolveSettings } from '#shared/backtest/settings.ts';
import type { ExportFormat } from '#shared/contract/backtests.ts';
import type { Interval } from '#shared/interval.ts';
import { loadInPassing } from '../../quotes/passing-bars.ts';
import type { SeriesHandle } from '../../quotes/series-loader.ts';
import type { Evaluator } from '../formulas/evaluator.ts';
import { barsInRange } from '../range.ts';
import { aflTasks } from './afl/afl-tasks.ts';
import { equillaTasks } from './equilla/equilla-tasks.ts';
import { joinPeriods } from './optimizer/join-periods.ts';
import { compareRuns } from './runs/compare.ts';
import { buyAndHold, fingerprint } from './runs/market-data.ts';
import { readProject } from './runs/project-file.ts';
import type { StoredRun } from './runs/run-store.ts';
import { seal, unseal } from './runs/sealed-run.ts';
import { outcomeOfTradeList } from './runs/trade-list.ts';
import { type DateOrder, readTradeList } from './runs/trade-list-file.ts';

export interface ReportWork {
  run: StoredRun;
  symbols: SeriesHandle[];
  benchmark?: SeriesHandle;
  /** Why there is no benchmark, though one was asked for. */
  note?: string;
}

export function backtestTasks(evaluator: Evaluator) {
  const { loader, main } = evaluator;
  function* barsOf(handles: SeriesHandle[]) {
    for (const handle of handles) {
      main.checkpoint();
      yield loadInPassing(loader, handle);
    }
  }
  const report = ({ run: { summary, record, bytes }, symbols, benchmark, note }: ReportWork) => {
    const outcome = unseal(bytes);
    const yardstick = (name: string, handles: SeriesHandle[]) => {
      const values = buyAndHold(barsOf(handles), outcome.curve.time, outcome.settings.InitialEquity);
      return values && { name, values };
    };
    if (note) outcome.notes.push(note);
    return buildReport(outcome, {
      summary,
      record,
      buyAndHold: yardstick('Buy and hold', symbols),
      benchmark: benchmark && yardstick(benchmark.info.symbol, [benchmark]),
    });
  };

  return {
    ...aflTasks(evaluator),
    ...equillaTasks(evaluator),
    'backtests.fingerprint': ({ handles, range }: { handles: SeriesHandle[]; range: AnalysisRange }) =>
      handles.map((handle) => fingerprint(handle, loadInPassing(loader, handle), range)),
    /** For each span of dates, whether any symbol has a bar in it. */
    'backtests.coverage'({ handles, spans }: { handles: SeriesHandle[]; spans: Dates[] }) {
      const covered = spans.map(() => false);
      for (const handle of handles) {
        if (!covered.includes(false)) break;
        const { time } = loadInPassing(loader, handle);
        for (const [at, dates] of spans.entries()) {
          const { first, last } = barsInRange(
            { kind: 'dates', ...dates },
            time,
            handle.interval,
            handle.info.timeZone,
          );
          covered[at] ||= first <= last;
        }
      }
      return covered;
    },
    'backtests.join': ({ parts, notes }: { parts: Uint8Array[]; notes: string[] }) =>
      seal(joinPeriods(parts.map(unseal), notes)),
    'backtests.tradeList'(list: {
      bytes: Uint8Array;
      interval: Interval;
      options: Options;
      dateOrder?: DateOrder;
    }) {
      const { interval } = list;
      const outcome = outcomeOfTradeList({
        fills: readTradeList(list.bytes, list.dateOrder),
        interval,
        settings: resolveSettings(list.options),
        storedBars(symbol) {
          const handle = main.ask('locate', symbol, interval) as SeriesHandle | undefined;
          return handle && { info: handle.info, bars: loader.load(handle) };
        },
      });
      return {
        sealed: seal(outcome),
        symbols: [...new Set(outcome.trades.map(({ symbol }) => symbol))].sort(),
      };
    },
    'backtests.project': readProject,
    'backtests.trades': (bytes: Uint8Array) => inEntryOrder(unseal(bytes).trades),
    'backtests.report': report,
    'backtests.export': ({ format, ...work }: ReportWork & { format: ExportFormat }) =>
      format === 'html' ? reportHtml(report(work)) : exportCsv(unseal(work.run.bytes), format),
    'backtests.compare': ([first, second]: StoredRun[]) => compareRuns(first, second),
  };
}
export type BacktestTasks = ReturnType<typeof backtestTasks>;
