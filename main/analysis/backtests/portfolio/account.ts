import { type Commission, commissionOf } from '#shared/backtest/commission.ts';
import { wallClock } from '#shared/backtest/metrics.ts';
import { buildCurve, type EquityCurve, type Outcome, type Trade } from '#shared/backtest/outcome.ts';
import type { BacktestSettings } from '#shared/backtest/settings.ts';
import { type Bars, lastAtOrBefore } from '#shared/bars.ts';
import { UserError } from '#shared/errors.ts';
import { DAY } from '#shared/time.ts';
import { type Entry, Position } from './position.ts';
import { TradeRows, unpackTrades } from './trade-rows.ts';

export const MAX_TRADES = 1_000_000;

/** Every time at which any symbol has a bar in range. */
export interface Timeline extends Pick<Outcome, 'interval' | 'timeZone'> {
  time: Float64Array;
}

/** Cash and positions along a timeline. It books whatever it is told; the rules are the portfolio's. */
export class Account {
  readonly timeline: Timeline;
  readonly settings: BacktestSettings;
  readonly curve: EquityCurve;
  readonly commission: Commission;
  readonly open: Position[] = [];
  readonly closed = new TradeRows();
  onClose: ((position: Position) => void) | undefined;
  cash = 0;
  bar = -1;
  private isBarClosed = true;
  private isValuingPutOff = false;
  /** The first bar whose point of the curve may still lack an open position. */
  private unvaluedBar = 0;
  private closedLongProfit = 0;
  private closedShortProfit = 0;
  private readonly wall: (time: number) => number;
  private readonly countsDays: boolean;
  private day = 0;
  private tradingDay = 0;
  private unsettled: { amount: number; until: number }[] = [];

  constructor(timeline: Timeline, settings: BacktestSettings) {
    this.timeline = timeline;
    this.settings = settings;
    this.cash = settings.InitialEquity;
    this.commission = commissionOf(settings);
    this.curve = buildCurve((name) =>
      name === 'time' ? timeline.time : new Float64Array(timeline.time.length),
    );
    this.wall = wallClock(timeline);
    this.countsDays = Boolean(settings.InterestRate || settings.MarginRate || settings.SettlementDelay);
  }

  get time(): number {
    return this.timeline.time[this.bar];
  }

  /** Within a bar, older positions stand at its open, so that sizing sees nothing of what is to come. */
  get equity(): number {
    let equity = this.cash;
    for (const position of this.open) equity += position.value;
    return equity;
  }

  get closedBars(): number {
    return this.bar + Number(this.isBarClosed);
  }

  get previousEquity(): number {
    return this.bar > 0 ? this.curve.equity[this.bar - 1] : this.settings.InitialEquity;
  }

  /** Settled cash, and what the account's margin lends. */
  get buyingPower(): number {
    const lent = 100 / this.settings.AccountMargin - 1;
    let power = this.cash + (lent > 0 ? lent * Math.max(this.equity, 0) : 0);
    for (const { amount } of this.unsettled) power -= amount;
    return power;
  }

  /** A symbol's latest bar at present. Most symbols end where the timeline does, which spares a search. */
  ownBar({ time }: Bars): number {
    const guess = time.length - this.timeline.time.length + this.bar;
    return guess >= 0 && time[guess] === this.time ? guess : lastAtOrBefore(time, this.time);
  }

  daysSince(bar: number): number {
    return this.dayOf(this.bar) - this.dayOf(bar);
  }

  /** Moves on to the open of `bar`, closing every bar before it. */
  advance(bar: number): void {
    while (this.bar < bar) {
      if (!this.isBarClosed) this.closeBar();
      this.bar++;
      this.isBarClosed = false;
      if (this.countsDays) this.passDays();
      const { curve, time } = this;
      for (const position of this.open) position.moveTo(curve, this.bar, time);
    }
  }

  enter(entry: Entry, shares: number, price: number, commission: number): Position {
    if (this.closed.count + this.open.length >= MAX_TRADES) {
      throw new UserError('The backtest makes over a million trades. Narrow the range or the symbols.');
    }
    const position = new Position(entry, this.bar, this.ownBar(entry.bars), this.time);
    this.open.push(position);
    this.add(position, shares, price, commission);
    return position;
  }

  add(position: Position, shares: number, price: number, commission: number): void {
    position.valueBefore(this.curve, this.bar);
    this.cash -= position.add(shares, price, commission);
    this.isBarClosed = false;
  }

  /** Selling all of its shares closes the position. */
  reduce(position: Position, shares: number, price: number, commission: number, reason: number): void {
    position.valueBefore(this.curve, this.bar);
    const closes = shares >= position.shares * (1 - 1e-12);
    const freed = position.reduce(closes ? position.shares : shares, price, commission);
    this.cash += freed;
    this.isBarClosed = false;
    const delay = this.settings.SettlementDelay;
    if (delay > 0 && freed > 0) this.unsettled.push({ amount: freed, until: this.tradingDay + delay });
    if (!closes) return;
    position.exitCommission = commission;
    position.end(this.bar, price, reason);
    this.open.splice(this.open.indexOf(position), 1);
    this.closed.add(position.toTrade(this.timeline.time, this.bar));
    this.onClose?.(position);
    if (position.isLong) this.closedLongProfit += position.profit;
    else this.closedShortProfit += position.profit;
  }

  exitCost({ shares, price, contract }: Position): number {
    return this.commission(shares, Math.abs(shares * price * contract.pointValue));
  }

  /**
   * Leaves the curve and the trades' extremes unfinished until `finish`, unless the settings need them bar by bar.
   * Each position is then valued over many bars at once, which is far quicker.
   */
  putOffValuing(): void {
    this.isValuingPutOff = !this.settings.ValueNetOfCommission && !this.settings.UsePrevBarEquityForPosSizing;
  }

  /** Writes the bar's point of the curve, with the positions at their close unless that is put off. It may be repeated. */
  closeBar(): void {
    const { curve, bar } = this;
    curve.equity[bar] = this.cash;
    curve.cash[bar] = this.cash;
    curve.positions[bar] = this.open.length;
    curve.longProfit[bar] = this.closedLongProfit;
    curve.shortProfit[bar] = this.closedShortProfit;
    this.isBarClosed = true;
    if (!this.isValuingPutOff) this.valuePositions();
  }

  finish(): void {
    this.advance(this.timeline.time.length - 1);
    const isUnfinished = this.isValuingPutOff || !this.isBarClosed;
    this.isValuingPutOff = false;
    if (isUnfinished) this.closeBar();
  }

  closedTrades(): Trade[] {
    return unpackTrades(this.closed.packed());
  }

  /** The closed ones first. */
  trades(): Trade[] {
    return this.closedTrades().concat(
      this.open.map((position) => position.toTrade(this.timeline.time, this.bar)),
    );
  }

  outcome(more: Partial<Outcome> = {}): Outcome {
    const { timeline, settings, curve } = this;
    const { interval, timeZone } = timeline;
    const empty = { customMetrics: [], notes: [], log: [], failures: [] };
    return { interval, timeZone, settings, trades: more.trades ?? this.trades(), curve, ...empty, ...more };
  }

  private valuePositions(): void {
    const { curve, bar } = this;
    const { cash, longExposure, shortExposure } = curve;
    longExposure[bar] = 0;
    shortExposure[bar] = 0;
    for (const position of this.open) position.closeBar(curve, bar);
    if (this.settings.ValueNetOfCommission) this.reserveExitCosts();
    // AmiBroker measures exposure on the positions held after the bar's signals, but at its open.
    for (let at = Math.min(this.unvaluedBar, bar); at <= bar; at++) {
      const equityAtOpen = cash[at] + longExposure[at] + shortExposure[at];
      longExposure[at] = equityAtOpen > 0 ? longExposure[at] / equityAtOpen : 0;
      shortExposure[at] = equityAtOpen > 0 ? shortExposure[at] / equityAtOpen : 0;
    }
    this.unvaluedBar = bar + 1;
  }

  private reserveExitCosts(): void {
    const { curve, bar } = this;
    for (const position of this.open) {
      const reserve = this.exitCost(position);
      curve[`${position.side}Profit`][bar] -= reserve - position.reserve;
      position.reserve = reserve;
    }
    curve.equity[bar] = this.equity;
  }

  private dayOf(bar: number): number {
    return Math.floor(this.wall(this.timeline.time[bar]) / DAY);
  }

  private passDays(): void {
    const day = this.dayOf(this.bar);
    const days = this.bar === 0 ? 0 : day - this.day;
    this.day = day;
    if (days === 0) return;
    const rate = this.cash > 0 ? this.settings.InterestRate : this.settings.MarginRate;
    this.cash *= (1 + rate / 100) ** (days / 365);
    this.tradingDay++;
    this.unsettled = this.unsettled.filter(({ until }) => until > this.tradingDay);
  }
}
