import { EXIT } from '#shared/backtest/outcome.ts';
import type { BacktestSettings } from '#shared/backtest/settings.ts';
import type { Bars } from '#shared/bars.ts';
import { fromFloat32 } from '../../../quotes/import/values/numbers.ts';
import { Account, type Timeline } from './account.ts';
import { type Instrument, NONE_HELD } from './instrument.ts';
import { Journal, type Refusal } from './journal.ts';
import type { Position } from './position.ts';
import { readBarsAhead } from './read-ahead.ts';
import type { Signal } from './signals.ts';
import { sharesToEnter, sharesWanted } from './sizing.ts';
import { StopWatch } from './stops.ts';

export type Order = Pick<Signal, 'instrument' | 'isLong' | 'price' | 'size' | 'score' | 'contract'>;

/** Turns orders into fills on the account's present bar: slippage, size, commission and the stops. */
export class Dealer {
  readonly account: Account;
  readonly journal: Journal;
  /** A bar that has not traded yet, on which no price can reach a stop. */
  unseenBar = -1;
  private readonly settings: BacktestSettings;
  private readonly isSingle: boolean;
  /** In regular mode it stays false, as the first phase follows the stops. */
  private followsStops = false;

  constructor(timeline: Timeline, settings: BacktestSettings, isDetailed: boolean) {
    this.settings = settings;
    this.isSingle = settings.Precision === 'single';
    this.account = new Account(timeline, settings);
    this.journal = new Journal(this.account, isDetailed);
  }

  instrumentOf(position: Position): Instrument {
    return position.instrument as Instrument;
  }

  awaitsReEntry({ lastExit, reEntryDelay, bars }: Instrument): boolean {
    if (!lastExit || !reEntryDelay) return false;
    return this.account.ownBar(bars()) < lastExit.ownBar + reEntryDelay;
  }

  /** Whether a minimum holding time still keeps it from signals and stops. */
  isLocked(position: Position): boolean {
    const { HoldMinBars, HoldMinDays } = this.instrumentOf(position).holding;
    return this.isYoungerThan(position, HoldMinBars, HoldMinDays);
  }

  enter(order: Order, followsStops: boolean): Position | Refusal {
    const { instrument, isLong, size, score, contract } = order;
    const { account } = this;
    const price = this.slipped(order.price, isLong);
    const shares = sharesToEnter(account, { size, price, contract }, () => this.volumeOf(instrument.bars()));
    if (typeof shares === 'string') {
      this.journal.refused(instrument.symbol, shares);
      return shares;
    }
    const bars = instrument.bars();
    const fee = account.commission(shares, Math.abs(shares * price * contract.pointValue));
    const position = account.enter(
      { symbol: instrument.symbol, bars, contract, isLong, score },
      shares,
      price,
      fee,
    );
    if (followsStops && instrument.stops.length > 0 && position.ownBar >= 0) {
      const market = { bars, tick: contract.tick, single: this.isSingle };
      position.stops = new StopWatch(instrument.stops, market).begin(isLong, position.ownBar, order.price);
      this.followsStops = true;
    }
    instrument.held = instrument.held.length === 0 ? [position] : [...instrument.held, position];
    position.instrument = instrument;
    this.journal.filled(position, true, shares, price, fee);
    return position;
  }

  exit(position: Position, price: number, reason: number, reEntryDelay = 0): void {
    this.reduce(position, position.shares, this.slipped(price, !position.isLong), reason, reEntryDelay);
  }

  scale(position: Position, increases: boolean, signalPrice: number, size: number): void {
    const { contract, bars } = position;
    const price = this.slipped(signalPrice, increases === position.isLong);
    const request = { size, price, contract, held: position };
    if (!increases) {
      const shares = Math.min(sharesWanted(this.account, request), position.shares);
      if (shares > 0) this.reduce(position, shares, price, EXIT.signal, 0);
      return;
    }
    const shares = sharesToEnter(this.account, request, () => (bars ? this.volumeOf(bars) : 0));
    if (typeof shares === 'string') {
      this.journal.refused(position.symbol, shares);
      return;
    }
    const fee = this.account.commission(shares, Math.abs(shares * price * contract.pointValue));
    this.account.add(position, shares, price, fee);
    this.journal.filled(position, true, shares, price, fee);
  }

  /** Tests the stops that the first phase left to the portfolio, at the trade prices of the settings. */
  applyStops(): void {
    if (!this.followsStops) return;
    const { open, bar } = this.account;
    const { ActivateStopsImmediately, SellPrice, CoverPrice } = this.settings;
    for (let at = 0; at < open.length; at++) {
      const position = open[at];
      const { stops, bars, ownBar } = position;
      if (!stops || !bars || !position.hasBar || this.isLocked(position)) continue;
      if (position.entryBar === bar && !ActivateStopsImmediately) continue;
      const price = priceField(bars, position.isLong ? SellPrice : CoverPrice, ownBar);
      const hit = bar === this.unseenBar ? stops.testUnseen(ownBar, price) : stops.test(ownBar, price);
      if (!hit) continue;
      this.exit(position, hit.price, hit.reason, hit.reEntryDelay);
      at--;
    }
  }

  closeBar(): void {
    const { account } = this;
    if (this.followsStops && account.bar !== this.unseenBar) {
      for (const position of account.open) {
        if (position.stops && position.hasBar && !this.isLocked(position))
          position.stops.pass(position.ownBar);
      }
    }
    account.closeBar();
    if (this.journal.isDetailed) this.journal.barClosed();
  }

  private reduce(position: Position, shares: number, price: number, reason: number, reEntryDelay: number) {
    const instrument = this.instrumentOf(position);
    const { EarlyExitFee, EarlyExitBars, EarlyExitDays } = instrument.holding;
    const value = Math.abs(shares * price * position.contract.pointValue);
    const isEarly = EarlyExitFee > 0 && this.isYoungerThan(position, EarlyExitBars, EarlyExitDays);
    const fee = this.account.commission(shares, value) + (isEarly ? (value * EarlyExitFee) / 100 : 0);
    this.account.reduce(position, shares, price, fee, reason);
    this.journal.filled(position, false, shares, price, fee);
    if (position.isOpen) return;
    instrument.held =
      instrument.held.length === 1 ? NONE_HELD : instrument.held.filter((other) => other !== position);
    instrument.lastExit = position;
    instrument.reEntryDelay = reEntryDelay;
  }

  private isYoungerThan(position: Position, bars: number, days: number): boolean {
    if (position.ownBar - position.ownEntryBar < bars) return true;
    return days > 0 && this.account.daysSince(position.entryBar) < days;
  }

  /** A float32 price is first read as the short decimal that it stands for, as AmiBroker's money is. */
  slipped(price: number, buys: boolean): number {
    const exact = this.isSingle ? fromFloat32(Math.fround(price)) : price;
    const slip = (Math.abs(exact) * this.settings.SlippagePercent) / 100 + this.settings.SlippagePoints;
    return buys ? exact + slip : exact - slip;
  }

  /** A fill is all but certain by now, so the prices that it will need are fetched in the same wait. */
  private volumeOf(bars: Bars): number {
    const bar = this.account.ownBar(bars);
    const volume = bars.time[bar] === this.account.time ? bars.volume[bar] : 0;
    readBarsAhead(bars, bar);
    return volume;
  }
}

function priceField(bars: Bars, field: string, bar: number): number {
  if (field === 'average') return (bars.high[bar] + bars.low[bar] + bars.close[bar]) / 3;
  return bars[field as 'open' | 'high' | 'low' | 'close'][bar];
}
