import { checkResultSize } from '#shared/analysis.ts';
import type { Variable } from '#shared/backtest/optimization.ts';
import { emptyChartOutput } from '#shared/formula/chart-output.ts';
import type { Exploration, ExplorationRow } from '#shared/formula/exploration.ts';
import type { BacktestSetup } from '../backtest-setup.ts';
import type { RunResult } from '../program.ts';
import type { Run } from './runtime/run.ts';

export function resultOf(run: Run, optimize: Variable[]): RunResult {
  const { request, desk, range, problem, effects, output, usedHost } = run;
  const backtest: BacktestSetup = { options: new Map(), stops: {}, optimize };
  const series = (name: string) => {
    if (!run.script.trades || !['buy', 'sell', 'short', 'cover'].includes(name)) return undefined;
    const flags = new Float64Array(request.bars.time.length);
    for (const { bar, kind } of desk.signals) if (kind === name) flags[bar] = 1;
    return flags;
  };
  return {
    problem,
    effects,
    output,
    usedHost,
    backtest,
    params: run.params.declarations,
    trace: [],
    signals: () => desk.signals.filter(({ bar }) => bar >= range.first),
    chart: () => (run.draws && request.action !== 'explore' ? run.canvas.finish() : emptyChartOutput()),
    exploration: () => explorationOf(run),
    series,
    numeric: series,
  };
}

/** A column for each plot, and a row for each bar on which any of them has a value. */
function explorationOf({ request, range, canvas }: Run): Exploration {
  const plots = request.action === 'explore' ? canvas.plots() : [];
  const rows: ExplorationRow[] = [];
  for (let bar = range.first; bar <= range.last && plots.length > 0; bar++) {
    const cells = plots.map(({ values }) => (Number.isNaN(values[bar]) ? null : values[bar]));
    if (cells.some((cell) => cell !== null))
      rows.push({ symbol: request.symbol.symbol, time: request.bars.time[bar], cells });
    checkResultSize(rows.length, plots.length);
  }
  return {
    columns: plots.map(({ name }) => ({ name, format: { kind: 'number', decimals: 4 } })),
    defaultColumns: true,
    sort: [],
    ranks: [],
    summary: null,
    trim: 0,
    rows,
    xyCharts: [],
  };
}
