import { isBuiltInMetric } from '#shared/backtest/metric-list.ts';
import { type Measurable, measure, wallClock } from '#shared/backtest/metrics.ts';
import { simulate } from '#shared/backtest/monte-carlo.ts';
import { buildCurve, type CustomMetric, EXIT, type Trade } from '#shared/backtest/outcome.ts';
import type { Bars } from '#shared/bars.ts';
import { UserError } from '#shared/errors.ts';
import { toDateTime } from '../../../formula/afl/builtins/calendar.ts';
import { type HostMembers, HostObject, type HostValue } from '../../../formula/host-object.ts';
import { isUsable } from '../../../formula/indicators/null.ts';
import type { Account } from '../portfolio/account.ts';
import type { Instrument } from '../portfolio/instrument.ts';
import type { Portfolio } from '../portfolio/portfolio.ts';
import type { Position } from '../portfolio/position.ts';
import type { BarSignals } from '../portfolio/signal-book.ts';
import { IGNORED, isEntry, isExit, isScale, type Signal } from '../portfolio/signals.ts';
import { equityBars } from '../runs/sealed-run.ts';
import {
  asBar,
  asMetric,
  asNumber,
  asText,
  checkMetricCount,
  members,
  monteCarloObject,
  signalObject,
  statsObject,
  tradeMembers,
} from './custom-objects.ts';

export interface CustomContext {
  /** Any stored symbol, whether or not the test covers it. It refuses an unknown one. */
  instrument(symbol: string): Instrument;
  fullName(symbol: string): string;
  /** Shows that the work goes on, and throws if it has been cancelled. */
  heartbeat(): void;
}

/** Goes through a list while a procedure may be changing it. */
class Walk<Item> {
  private items: readonly Item[] = [];
  private at = 0;

  first(items: readonly Item[]): Item | undefined {
    [this.items, this.at] = [items, 0];
    return this.next();
  }

  next(): Item | undefined {
    return this.items[this.at++];
  }
}

/** What GetBacktesterObject gives: the portfolio, driven at any of AmiBroker's three levels. */
export class CustomBacktester {
  readonly metrics = new Map<string, CustomMetric>();
  /** ~~~EQUITY, on which the procedure runs. It fills as the test goes on. */
  readonly bars: Bars;
  readonly portfolio: Portfolio;
  readonly account: Account;
  readonly context: CustomContext;
  readonly signalWalk = new Walk<Signal>();
  readonly openWalk = new Walk<Position>();
  readonly closedWalk = new Walk<Position>();
  /** In the order of the account's closed trades. */
  readonly closed: Position[] = [];
  isFinished = false;
  private readonly signals = new Map<number, BarSignals>();
  private readonly handles = new Map<Position, number>();
  private readonly tradeMembers: HostMembers<Position>;
  private readonly tradeObjects = new Map<Position, HostObject>();

  constructor(portfolio: Portfolio, context: CustomContext) {
    this.portfolio = portfolio;
    this.account = portfolio.account;
    this.context = context;
    const { account } = this;
    account.onClose = (position) => this.closed.push(position);
    account.curve.equity.fill(account.cash);
    this.bars = equityBars(account);
    const wall = wallClock(account.timeline);
    this.tradeMembers = tradeMembers({
      account,
      fullName: context.fullName,
      dateTime: (bar) => toDateTime(wall(account.timeline.time[bar])),
      handleOf: (position) => {
        if (!this.handles.has(position)) this.handles.set(position, this.handles.size + 1);
        return this.handles.get(position) as number;
      },
    });
  }

  object(): HostObject {
    return HostObject.of('The backtester', this, MEMBERS);
  }

  trade(position: Position | undefined): HostObject | undefined {
    if (position && !this.tradeObjects.has(position))
      this.tradeObjects.set(position, HostObject.of('A trade', position, this.tradeMembers));
    return position && this.tradeObjects.get(position);
  }

  /** They are kept, since the procedure may change them before it has them processed. */
  signalsAt(value: HostValue | undefined): Signal[] {
    const bar = asBar(value, this.account);
    const found = this.signals.get(bar) ?? this.portfolio.book.at(bar);
    if (found.signals.length > 0) this.signals.set(bar, found);
    this.context.heartbeat();
    return found.signals;
  }

  process(bar: number): void {
    this.portfolio.process(bar, this.signals.get(bar) ?? this.portfolio.book.at(bar));
    this.context.heartbeat();
  }

  moveTo(value: HostValue | undefined): number {
    const bar = asBar(value, this.account);
    if (bar < this.account.bar)
      throw new UserError(`The test is at bar ${this.account.bar} and cannot go back to ${bar}.`);
    this.account.advance(bar);
    this.context.heartbeat();
    return bar;
  }

  /** The open position that a symbol or a handle names. */
  find(name: HostValue | undefined): Position | undefined {
    if (typeof name === 'number')
      return this.account.open.find((position) => this.handles.get(position) === name);
    const symbol = asText(name, 'The symbol').toLowerCase();
    return this.account.open.find((position) => position.symbol.toLowerCase() === symbol);
  }

  finish(): void {
    this.account.finish();
    const { open, high } = equityBars(this.account);
    this.bars.open.set(open);
    this.bars.high.set(high);
    this.isFinished = true;
  }

  addMetricsTo(trades: Trade[]): void {
    for (const [at, { custom }] of [...this.closed, ...this.account.open].entries())
      trades[at].custom = custom;
  }

  /** Before the end, only closed trades and closed bars count. */
  soFar(): Measurable {
    const { account } = this;
    if (this.isFinished) return account.outcome();
    const curve = buildCurve((name) => account.curve[name].subarray(0, account.closedBars));
    return { ...account.outcome({ trades: account.closedTrades() }), curve };
  }
}

function asPrice(value: HostValue | undefined): number {
  const price = asNumber(value, 'The price');
  if (isUsable(price)) return price;
  throw new UserError('The price is Null or not finite.');
}

function isOfKind({ type }: Signal, kind: HostValue | undefined): boolean {
  return [true, isEntry(type), isExit(type)][asNumber(kind, 'The kind of signal', 0)] ?? false;
}

const MEMBERS: HostMembers<CustomBacktester> = members<CustomBacktester>({
  Backtest(bo) {
    for (let bar = bo.account.closedBars; bar < bo.bars.time.length; bar++) bo.process(bar);
    bo.finish();
    return 1;
  },
  // The account is ready from the start, and trades are listed at the very end, with all their metrics.
  PreProcess: () => 1,
  ListTrades: () => 1,
  ProcessTradeSignals(bo, [bar]) {
    bo.process(bo.moveTo(bar));
    return 1;
  },
  PostProcess: (bo) => void bo.finish(),
  EnterTrade(bo, [bar, symbol, isLong, price, size, score, lot, deposit, tick, pointValue]) {
    bo.moveTo(bar);
    if (price === IGNORED) return 0;
    const instrument = bo.context.instrument(asText(symbol, 'The symbol'));
    const { contract } = instrument;
    const isFuture = bo.account.settings.FuturesMode;
    const order = {
      instrument,
      isLong: asNumber(isLong, 'bLong') !== 0,
      price: asPrice(price),
      size: asNumber(size, 'The size'),
      score: asNumber(score, 'The score', 0),
      contract: {
        lot: asNumber(lot, 'The round lot', contract.lot),
        tick: asNumber(tick, 'The tick size', contract.tick),
        deposit: isFuture ? asNumber(deposit, 'The deposit', contract.deposit) : 0,
        pointValue: (isFuture && asNumber(pointValue, 'The point value', contract.pointValue)) || 1,
      },
    };
    return Number(bo.portfolio.enterAnyway(order));
  },
  ExitTrade(bo, [bar, symbol, price, reason]) {
    bo.moveTo(bar);
    const position = bo.find(symbol);
    if (!position || price === IGNORED) return 0;
    bo.portfolio.dealer.exit(position, asPrice(price), asNumber(reason, 'The reason', 0) || EXIT.signal);
    return 1;
  },
  ScaleTrade(bo, [bar, symbol, increases, price, size]) {
    bo.moveTo(bar);
    const position = bo.find(symbol);
    if (!position || price === IGNORED) return 0;
    const before = position.shares;
    bo.portfolio.dealer.scale(
      position,
      asNumber(increases, 'bIncrease') !== 0,
      asPrice(price),
      asNumber(size, 'The size'),
    );
    return Number(position.shares !== before);
  },
  HandleStops(bo, [bar]) {
    bo.moveTo(bar);
    return void bo.portfolio.dealer.applyStops();
  },
  UpdateStats(bo, [bar, when]) {
    bo.moveTo(bar);
    return when === 2 ? void bo.portfolio.dealer.closeBar() : 0;
  },
  GetFirstSignal: (bo, [bar]) => signalObject(bo.signalWalk.first(bo.signalsAt(bar))),
  GetNextSignal: (bo) => signalObject(bo.signalWalk.next()),
  FindSignal(bo, [bar, given, kind]) {
    const symbol = asText(given, 'The symbol').toLowerCase();
    const matches = (signal: Signal) =>
      signal.price !== IGNORED && isOfKind(signal, kind) && signal.instrument.symbol.toLowerCase() === symbol;
    return signalObject(bo.signalsAt(bar).find(matches));
  },
  GetSignalQty: (bo, [bar, kind]) =>
    bo
      .signalsAt(bar)
      .reduce((count, signal) => count + (isOfKind(signal, kind) ? 1 + Number(isScale(signal.type)) : 0), 0),
  GetFirstOpenPos: (bo) => bo.trade(bo.openWalk.first([...bo.account.open])),
  GetNextOpenPos(bo) {
    let position = bo.openWalk.next();
    while (position && !position.isOpen) position = bo.openWalk.next();
    return bo.trade(position);
  },
  FindOpenPos: (bo, [symbol]) => bo.trade(bo.find(symbol)),
  GetOpenPosQty: ({ account }) => account.open.length,
  GetFirstTrade: (bo) => bo.trade(bo.closedWalk.first(bo.closed)),
  GetNextTrade: (bo) => bo.trade(bo.closedWalk.next()),
  GetPerformanceStats(bo, [type]) {
    bo.context.heartbeat();
    return statsObject(
      measure(bo.soFar(), (['all', 'long', 'short'] as const)[asNumber(type, 'The type', 0)]),
    );
  },
  GetMonteCarloSim: (bo) => (bo.account.settings.MCEnable ? monteCarloObject(simulate(bo.soFar())) : 0),
  AddCustomMetric(bo, [title, all, long, short, decimals, combine]) {
    const given = asText(title, 'The title');
    const name = isBuiltInMetric(given) || given === '__proto__' ? `${given} (custom)` : given;
    bo.metrics.set(name, {
      name,
      all: asMetric(all),
      long: long === undefined ? undefined : asMetric(long),
      short: short === undefined ? undefined : asMetric(short),
      decimals: Math.min(12, Math.max(0, Math.trunc(asNumber(decimals, 'DecPlaces', 2)) || 0)),
      combine: asNumber(combine, 'CombineMethod', 2),
    });
    checkMetricCount(bo.metrics.size);
    return 1;
  },
  RawTextOutput: (bo, [text]) => void bo.portfolio.dealer.journal.write('', asText(text, 'The text')),
  Cash: {
    get: ({ account }) => account.cash,
    set({ account }, value) {
      account.cash = asNumber(value, 'Cash');
    },
  },
  InitialEquity: {
    get: ({ account }) => account.settings.InitialEquity,
    set({ account }, value) {
      const equity = asNumber(value, 'InitialEquity');
      if (account.bar >= 0 || !(equity > 0))
        throw new UserError('Set InitialEquity above 0, before the first bar.');
      account.settings.InitialEquity = equity;
      account.cash = equity;
    },
  },
  Equity: ({ account }) => account.equity,
  EquityArray: ({ account }) => account.curve.equity,
  MarginLoan: ({ account }) => Math.max(0, -account.cash),
});
