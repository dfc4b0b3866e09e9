import type { Account } from 'tickwright';
import type { AnalysisSetup } from '#shared/analysis.ts';
import type { CustomMetric, LogLine, Outcome } from '#shared/backtest/outcome.ts';
import { type BacktestSettings, resolveSettings } from '#shared/backtest/settings.ts';
import { firstAtOrAfter } from '#shared/bars.ts';
import { required, UserError } from '#shared/errors.ts';
import { barTimeText } from '#shared/interval.ts';
import type { SymbolInfo } from '#shared/symbols.ts';
import type { Trial } from '../../analysis/backtests/engine.ts';
import { contractOf } from '../../analysis/backtests/portfolio/instrument.ts';
import { joinTimes } from '../../analysis/backtests/portfolio/timeline.ts';
import { type MadeFill, outcomeOfFills } from '../../analysis/backtests/runs/replay.ts';
import { barsInRange } from '../../analysis/range.ts';
import type { SeriesHandle } from '../../quotes/series-loader.ts';
import { paperInstrument } from '../../trading/paper/paper-instrument.ts';
import { loadStrategy, located, locating, type StrategyCode } from '../files/load.ts';
import type { Note } from '../protocol.ts';
import { Runtime } from '../runtime/runtime.ts';
import { World } from '../runtime/world.ts';
import type { StoredData } from '../stored-data.ts';
import { SimulatedAccount } from './simulated-account.ts';
import { Simulation } from './simulation.ts';

const MOST_LOG_LINES = 50_000;
const REPORT_EVERY = 200;

export interface TestJob extends Pick<AnalysisSetup, 'range' | 'params' | 'options'> {
  code: StrategyCode;
  handles: SeriesHandle[];
}

export type Report = (progress: { done: number; total: number }) => void;

/** One backtest of a strategy, from its bars to its outcome. */
export async function testStrategy(
  job: TestJob,
  trial: Trial,
  data: StoredData,
  report: Report,
  checkpoint: () => void,
): Promise<Outcome> {
  const handles = job.handles.filter(({ info }) => !trial.symbol || info.symbol === trial.symbol);
  const [{ interval, info: first }] = handles;
  const settings = resolveSettings({ ...job.options, ...trial.overrides });
  // A strategy's orders are always worth their point value, as they are on an account.
  settings.FuturesMode ||= handles.some(({ info }) => info.pointValue !== 1);
  const symbols = handles.map((handle) => {
    const bars = data.load(handle);
    const range = barsInRange(trial.range ?? job.range, bars.time, interval, handle.info.timeZone);
    return { info: handle.info, instrument: instrumentOf(handle.info, settings), bars, range };
  });
  const time = symbols.reduce<Float64Array>(
    (known, { bars, range }) => joinTimes(known, bars.time.subarray(range.first, range.last + 1)),
    new Float64Array(),
  );
  if (time.length === 0) throw new UserError('No symbol has a bar in the range.');

  const strategy = loadStrategy(job.code);
  const account = (): Account => accountOf(runtime, symbols[0].instrument.currency);
  const world = new World({
    mode: 'backtest',
    interval,
    symbols,
    calendar: strategy.calendar,
    source: data,
    account,
  });
  world.now = world.barOpen(time[0]);
  for (const { view, stepped } of world.traded) {
    stepped.closed = firstAtOrAfter(stepped.data.time, time[0]);
    view.price = stepped.data.close[stepped.closed - 1] ?? Number.NaN;
  }

  const diary = new Diary();
  const params = { ...job.params, ...trial.values };
  const note = (note: Note) => diary.write(note, simulation.barTime);
  const runtime = locating(
    job.code,
    () => new Runtime({ strategy, params, capital: settings.InitialEquity, world, note }),
  );
  const simulated = new SimulatedAccount(world, settings, strategy.costs);
  let reportedAt = performance.now();
  const simulation: Simulation = new Simulation(world, runtime, simulated, (done) => {
    checkpoint();
    if (performance.now() - reportedAt < REPORT_EVERY) return;
    reportedAt = performance.now();
    report({ done, total: time.length });
  });
  const fills = collectFills(simulated, simulation);
  try {
    await simulation.run(time);
  } catch (error) {
    throw new UserError(
      `${located(job.code, error).message} (on the bar of ${barTimeText(simulation.barTime, interval)})`,
    );
  } finally {
    await simulated.desk.close();
  }

  const markets = new Map(
    symbols.map(({ info, bars }) => [info.symbol, { bars, contract: contractOf(info, settings) }]),
  );
  const outcome = outcomeOfFills({
    fills,
    timeline: { time, interval, timeZone: first.timeZone },
    settings,
    marketOf: (symbol) => required(markets.get(symbol), symbol),
  });
  const profits = runtime.members
    .slice(1)
    .map(({ name, portfolio }) => [`Profit of ${name}`, portfolio.profit] as const);
  const customMetrics = [...profits, ...diary.records].map(
    ([name, all]): CustomMetric => ({ name, all, decimals: 2, combine: 2 }),
  );
  return { ...outcome, customMetrics, log: diary.lines, notes: diary.notes() };
}

function instrumentOf(info: SymbolInfo, settings: BacktestSettings) {
  const { lot, tick } = contractOf(info, settings);
  return paperInstrument({ ...info, lotSize: lot, tickSize: tick }, 'USD');
}

function accountOf({ members }: Runtime, currency: string): Account {
  const total = (figure: 'equity' | 'cash') =>
    members.reduce((sum, { portfolio }) => sum + portfolio[figure], 0);
  const balances = { [currency]: { total: total('cash'), free: total('cash') } };
  return { name: 'backtest', currency, equity: total('equity'), balances };
}

/** Each part's trades in a symbol are kept apart. */
function collectFills({ desk }: SimulatedAccount, simulation: Simulation): MadeFill[] {
  const made: MadeFill[] = [];
  const trades = new Map<string, number>();
  desk.book.committed.on(({ fills }) => {
    for (const { symbol, source, side, quantity, price, fees } of fills) {
      const trade = trades.get(`${symbol},${source}`) ?? trades.size;
      trades.set(`${symbol},${source}`, trade);
      const shares = side === 'buy' ? Number(quantity) : -Number(quantity);
      const commission = Number(fees[0]?.amount ?? 0);
      made.push({ symbol, time: simulation.barTime, shares, price: Number(price), commission, trade });
    }
  });
  return made;
}

/** What the strategy said, for the report. */
class Diary {
  readonly lines: LogLine[] = [];
  readonly records = new Map<string, number>();
  private refusals = 0;
  private firstRefusal = '';

  write(note: Note, time: number): void {
    if (note.kind === 'record') return void this.records.set(note.text, note.value);
    const { symbol = '', text } = note;
    if (note.kind === 'warning' && this.refusals++ === 0) this.firstRefusal = `${symbol}. ${text}`;
    if (this.lines.length < MOST_LOG_LINES) this.lines.push({ time, symbol, text });
  }

  notes(): string[] {
    const count = this.refusals === 1 ? '1 request was' : `${this.refusals} requests were`;
    return [
      this.refusals > 0 && `${count} refused, as the log shows. The first was for ${this.firstRefusal}`,
      this.lines.length >= MOST_LOG_LINES && 'The log ends after 50,000 lines.',
    ].filter((note) => note !== false);
  }
}
