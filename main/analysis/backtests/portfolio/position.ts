import type { EquityCurve, Side, Trade } from '#shared/backtest/outcome.ts';
import type { Bars } from '#shared/bars.ts';
import type { Instrument } from './instrument.ts';
import { READ_AHEAD, readBarsAhead } from './read-ahead.ts';
import type { StopWatch } from './stops.ts';

/** How a symbol trades. Outside futures mode the point value is 1 and there is no deposit. */
export interface Contract {
  lot: number;
  tick: number;
  pointValue: number;
  /** Money for each contract; below 0, a percentage of the price; 0, the whole price. */
  deposit: number;
}

export function unitCost({ deposit }: Contract, price: number): number {
  if (deposit > 0) return deposit;
  return deposit < 0 ? (price * -deposit) / 100 : price;
}

export interface Entry {
  symbol: string;
  bars: Bars;
  contract: Contract;
  isLong: boolean;
  score: number;
}

/** One trade from its entry on. Bars count along the portfolio's timeline unless they are called its own. */
export class Position {
  readonly symbol: string;
  readonly contract: Contract;
  readonly isLong: boolean;
  readonly score: number;
  readonly entryBar: number = 0;
  readonly ownEntryBar: number = 0;
  /** Let go on exit, since a long test trades more symbols than fit in memory. */
  bars: Bars | undefined;
  /** Its own latest bar, and whether that is the present one. */
  ownBar = 0;
  hasBar = false;
  /** What it is valued at now. */
  price = 0;
  shares = 0;
  commission = 0;
  /** What closing it would cost, where open positions are valued net of that. */
  reserve = 0;
  exitCommission = 0;
  exitBar = -1;
  exitReason = 0;
  /** Over all its entries. */
  entryPrice = 0;
  entryValue = 0;
  totalShares = 0;
  /** Set by the dealer that opened it. */
  instrument: Instrument | undefined;
  stops: StopWatch | undefined;
  custom: Trade['custom'];
  private readonly perPoint: number = 0;
  /** The money tied up in the shares still held, and their average price. */
  private cost = 0;
  private basis = 0;
  private realised = 0;
  private entries = 0;
  private exits = 0;
  private exitedShares = 0;
  private exitedPrice = 0;
  /** The own bar at which to read ahead again. The dealer does so at the entry. */
  private readUntil = 0;
  /** The first bar not valued yet. From there to the present, its own bars are the timeline's moved by `ownLead`. */
  private unvaluedBar = 0;
  private ownLead = 0;
  /** The excursions in percent up to the last entry, and the prices reached since. */
  private earlierMae = 0;
  private earlierMfe = 0;
  private lowest = 0;
  private highest = 0;
  private peak = 0;
  private drawdown = 0;
  private drawdownPercent = 0;

  constructor(entry: Entry, bar: number, ownBar: number, time: number) {
    this.symbol = entry.symbol;
    this.bars = entry.bars;
    this.contract = entry.contract;
    this.isLong = entry.isLong;
    this.score = entry.score;
    this.entryBar = bar;
    this.ownBar = ownBar;
    this.ownEntryBar = this.ownBar;
    this.unvaluedBar = bar;
    this.ownLead = ownBar - bar;
    this.hasBar = entry.bars.time[this.ownBar] === time;
    this.readUntil = ownBar + READ_AHEAD;
    this.perPoint = (entry.isLong ? 1 : -1) * entry.contract.pointValue;
  }

  get side(): Side {
    return this.isLong ? 'long' : 'short';
  }

  get isOpen(): boolean {
    return this.exitBar < 0;
  }

  /** The average of its exits, with what is still held at the present price. */
  get exitPrice(): number {
    return blend(this.exitedPrice, this.exitedShares, this.price, this.shares);
  }

  get value(): number {
    return this.valueAt(this.price);
  }

  get profit(): number {
    return this.profitAt(this.value);
  }

  get mae(): number {
    const percent = Math.min(this.percentAt(this.lowest), this.percentAt(this.highest));
    return Math.min(percent, this.earlierMae);
  }

  get mfe(): number {
    const percent = Math.max(this.percentAt(this.lowest), this.percentAt(this.highest));
    return Math.max(percent, this.earlierMfe);
  }

  profitAt(value: number): number {
    return this.realised + value - this.cost - this.commission;
  }

  valueAt(price: number): number {
    return this.cost + this.shares * (price - this.basis) * this.perPoint - this.reserve;
  }

  /** To the open of the next bar. Where it has no such bar, its last price stands. */
  moveTo(curve: EquityCurve, bar: number, time: number): void {
    const bars = this.bars as Bars;
    const next = this.ownBar + 1;
    if (this.hasBar && next < bars.time.length && bars.time[next] === time) {
      this.ownBar = next;
      this.price = bars.open[next];
    } else this.crossGap(curve, bar, time);
    if (this.ownBar < this.readUntil) return;
    readBarsAhead(bars, this.ownBar);
    this.readUntil = this.ownBar + READ_AHEAD;
  }

  /** Returns the cash that it takes. */
  add(shares: number, price: number, commission: number): number {
    const cost = shares * unitCost(this.contract, price);
    if (this.entries++ === 0) this.price = price;
    this.earlierMae = this.mae;
    this.earlierMfe = this.mfe;
    this.basis = blend(this.basis, this.shares, price, shares);
    this.lowest = this.basis;
    this.highest = this.basis;
    this.entryPrice = blend(this.entryPrice, this.totalShares, price, shares);
    this.totalShares += shares;
    this.shares += shares;
    this.cost += cost;
    this.entryValue += cost;
    this.commission += commission;
    return cost + commission;
  }

  /** Returns the cash that it frees. */
  reduce(shares: number, price: number, commission: number): number {
    const cost = (this.cost * shares) / this.shares;
    const gain = shares * (price - this.basis) * this.perPoint;
    this.reach(price);
    this.exitedPrice = blend(this.exitedPrice, this.exitedShares, price, shares);
    this.exitedShares += shares;
    this.exits++;
    this.shares -= shares;
    this.cost -= cost;
    this.realised += gain;
    this.commission += commission;
    return cost + gain - commission;
  }

  /** The bar's range counts only where the trade surely lasted through it: from its open to its close. */
  end(bar: number, price: number, reason: number): void {
    if (this.bars && this.hasBar && price === this.bars.close[this.ownBar])
      this.reachRange(this.bars, this.ownBar);
    this.exitBar = bar;
    this.exitReason = reason;
    this.reserve = 0;
    this.price = price;
    this.bars = undefined;
    this.stops = undefined;
    this.noteDrawdown(this.profit);
  }

  /** Values it up to the close of the present bar, which may be repeated once the curve's point is wiped. */
  closeBar(curve: EquityCurve, bar: number): void {
    this.unvaluedBar = Math.min(this.unvaluedBar, bar);
    this.valueBefore(curve, bar + 1);
    this.takeClose();
  }

  /** Adds it to the curve's points that still lack it, with its exposure as money, and follows its extremes. */
  valueBefore(curve: EquityCurve, end: number): void {
    const bars = this.bars as Bars;
    const { equity } = curve;
    const profits = this.isLong ? curve.longProfit : curve.shortProfit;
    const exposure = this.isLong ? curve.longExposure : curve.shortExposure;
    const { ownLead, price, hasBar } = this;
    const { open, close } = bars;
    for (let bar = this.unvaluedBar; bar < end; bar++) {
      const value = this.valueAt(hasBar ? close[bar + ownLead] : price);
      const profit = this.profitAt(value);
      exposure[bar] += hasBar ? this.valueAt(open[bar + ownLead]) : value;
      equity[bar] += value;
      profits[bar] += profit;
      if (!hasBar) continue;
      this.reachRange(bars, bar + ownLead);
      this.noteDrawdown(profit);
    }
    this.unvaluedBar = end;
  }

  barsHeld(presentBar: number): number {
    return (this.isOpen ? presentBar : this.exitBar) - this.entryBar + 1;
  }

  toTrade(time: Float64Array, presentBar: number): Trade {
    const { isOpen } = this;
    return {
      symbol: this.symbol,
      side: this.side,
      open: isOpen,
      entryTime: time[this.entryBar],
      entryPrice: this.entryPrice,
      exitTime: time[isOpen ? presentBar : this.exitBar],
      exitPrice: this.exitPrice,
      shares: this.totalShares,
      profit: this.profit,
      entryValue: this.entryValue,
      commission: this.commission + this.reserve,
      bars: this.barsHeld(presentBar) + Number(isOpen),
      exitReason: this.exitReason,
      mae: this.mae,
      mfe: this.mfe,
      drawdown: this.drawdown,
      drawdownPercent: this.drawdownPercent,
      scaleIns: this.entries - 1,
      scaleOuts: this.exits - Number(!isOpen),
    };
  }

  private crossGap(curve: EquityCurve, bar: number, time: number): void {
    const { time: times, open } = this.bars as Bars;
    this.valueBefore(curve, bar);
    this.takeClose();
    while (this.ownBar + 1 < times.length && times[this.ownBar + 1] <= time) this.ownBar++;
    this.ownLead = this.ownBar - bar;
    this.hasBar = times[this.ownBar] === time;
    if (this.hasBar) this.price = open[this.ownBar];
  }

  private takeClose(): void {
    if (this.bars && this.hasBar) this.price = this.bars.close[this.ownBar];
  }

  private reachRange({ open, high, low, close }: Bars, bar: number): void {
    if (bar === this.ownEntryBar && (this.basis !== open[bar] || this.basis === close[bar])) {
      this.reach(close[bar]);
      return;
    }
    this.reach(high[bar]);
    this.reach(low[bar]);
  }

  private reach(price: number): void {
    if (price < this.lowest) this.lowest = price;
    if (price > this.highest) this.highest = price;
  }

  private percentAt(price: number): number {
    return (100 * (price - this.basis) * this.perPoint) / unitCost(this.contract, this.basis) || 0;
  }

  private noteDrawdown(profit: number): void {
    if (profit >= this.peak) this.peak = profit;
    else {
      const fall = profit - this.peak;
      this.drawdown = Math.min(this.drawdown, fall);
      this.drawdownPercent = Math.min(this.drawdownPercent, (100 * fall) / (this.entryValue + this.peak));
    }
  }
}

/** A weighted mean that leaves a lone price exactly as it is. */
function blend(price: number, shares: number, other: number, otherShares: number): number {
  return shares === 0 ? other : price + ((other - price) * otherShares) / (shares + otherShares);
}
