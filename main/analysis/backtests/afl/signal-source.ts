import { wallClock } from '#shared/backtest/metrics.ts';
import { EXIT } from '#shared/backtest/outcome.ts';
import type { BacktestSettings } from '#shared/backtest/settings.ts';
import { type Bars, lastAtOrBefore } from '#shared/bars.ts';
import type { Interval } from '#shared/interval.ts';
import type { SymbolInfo } from '#shared/symbols.ts';
import { DAY } from '#shared/time.ts';
import { SCALE_IN, SCALE_OUT } from '../../../formula/backtest-setup.ts';
import { isTrue, isUsable, NULL } from '../../../formula/indicators/null.ts';
import type { RunState, SignalKind } from '../../../formula/program.ts';
import { contractOf } from '../portfolio/instrument.ts';
import type { Contract } from '../portfolio/position.ts';
import { encodeSignal, RowWriter, SIGNAL } from '../portfolio/signals.ts';

export interface SymbolRun {
  state: RunState;
  info: SymbolInfo;
  interval: Interval;
  bars: Bars;
  range: { first: number; last: number };
  settings: BacktestSettings;
  /** Whether the last bar only stands for the one to come. */
  endsUnseen?: boolean;
}

const DELAYS = { buy: 'BuyDelay', sell: 'SellDelay', short: 'ShortDelay', cover: 'CoverDelay' } as const;
const MAX_EXIT_CODE = 127;
/** Beyond any bar. Infinity would turn every bar number into a float, which slows the loops. */
const NEVER = 2 ** 30 - 1;
const writer = new RowWriter();

export const delayOf = (settings: BacktestSettings, kind: SignalKind) => settings[DELAYS[kind]];

/** One of Buy, Sell, Short and Cover, as the bars of the trades see it. */
export class Trigger {
  private readonly values: Float64Array | undefined;
  private readonly delay: number;
  private readonly kind: SignalKind;
  private readonly run: SymbolRun;
  /** The last bar whose signal counts. */
  private readonly last: number;
  private prices: Float64Array | undefined;
  private upcoming = -1;

  constructor(run: SymbolRun, kind: SignalKind, values: Float64Array | undefined) {
    this.run = run;
    this.kind = kind;
    this.values = values;
    this.delay = delayOf(run.settings, kind);
    this.last = Math.min(run.range.last - this.delay, run.bars.time.length - (run.endsUnseen ? 2 : 1));
  }

  /** The array's value for a trade on `bar`, whatever it is. */
  raw(bar: number): number {
    const source = bar - this.delay;
    return this.values && source >= 0 && source <= this.last ? this.values[source] : NULL;
  }

  /** The signal for a trade on `bar`; 0 for none. */
  at(bar: number): number {
    const value = this.raw(bar);
    return isSignal(value) ? value : 0;
  }

  /** The first bar from `bar` on that has a signal, or NEVER. Ask with rising bars. */
  next(bar: number): number {
    if (this.upcoming >= bar) return this.upcoming;
    const source = this.values
      ? firstSignal(this.values, Math.max(0, bar - this.delay) | 0, this.last | 0)
      : NEVER;
    this.upcoming = source === NEVER ? NEVER : (source + this.delay) | 0;
    return this.upcoming;
  }

  price(bar: number): number {
    const { bars, settings, state } = this.run;
    this.prices ??= state.series(`${this.kind}price`) ?? bars.close;
    const price = this.prices[bar];
    if (this.prices === bars.close) return price;
    if (!settings.PriceBoundChecking || Number.isNaN(price)) return isUsable(price) ? price : bars.close[bar];
    return Math.min(bars.high[bar], Math.max(bars.low[bar], price));
  }
}

const isSignal = (value: number) => isTrue(value) && !Number.isNaN(value);

function firstSignal(values: Float64Array, from: number, last: number): number {
  let bar = from;
  // Nearly all bars have none, and four at a time share the cost of the loop.
  while (
    bar + 3 <= last &&
    values[bar] === 0 &&
    values[bar + 1] === 0 &&
    values[bar + 2] === 0 &&
    values[bar + 3] === 0
  )
    bar += 4;
  for (; bar <= last; bar++) if (values[bar] !== 0 && isSignal(values[bar])) return bar;
  return NEVER;
}

export const opens = (value: number) => value !== 0 && value !== SCALE_OUT;
export const scales = (value: number) => value === SCALE_IN || value === SCALE_OUT;

export function exitReason(value: number): number {
  return value >= 2 ? Math.min(Math.trunc(value), MAX_EXIT_CODE) : EXIT.signal;
}

export interface SideTriggers {
  isLong: boolean;
  entry: Trigger;
  exit: Trigger;
}

/** A finished run's arrays, and the rows that are made of them. */
export class SignalSource {
  readonly run: SymbolRun;
  readonly long: SideTriggers;
  readonly short: SideTriggers;
  readonly contract: Contract;
  /** The last bar that may trade, and whether the symbol is delisted on it. */
  readonly last: number;
  readonly endsDelisted: boolean;
  private readonly sizes: Float64Array | undefined;
  private readonly scores: Float64Array | undefined;

  constructor(run: SymbolRun, trades: { long: boolean; short: boolean }) {
    const { state, settings, info, bars, range } = run;
    this.run = run;
    const trigger = (kind: SignalKind, isOn: boolean) =>
      new Trigger(run, kind, isOn ? state.series(kind) : undefined);
    this.long = { isLong: true, entry: trigger('buy', trades.long), exit: trigger('sell', trades.long) };
    this.short = {
      isLong: false,
      entry: trigger('short', trades.short),
      exit: trigger('cover', trades.short),
    };
    this.sizes = state.series('positionsize');
    this.scores = state.series('positionscore');

    const own = (name: string) => {
      const value = state.series(name)?.[range.last];
      return value !== undefined && isUsable(value) ? value : undefined;
    };
    this.contract = contractOf(info, settings, {
      lot: own('roundlotsize'),
      tick: own('ticksize'),
      pointValue: own('pointvalue'),
      deposit: own('margindeposit'),
    });
    const delisting =
      settings.CloseDelisted && info.delistedAt !== null
        ? lastAtOrBefore(bars.time, info.delistedAt + DAY - 1)
        : NEVER;
    this.last = Math.min(range.last, delisting);
    this.endsDelisted =
      delisting <= range.last && !(run.endsUnseen && Number(info.delistedAt) > bars.time[delisting]);
  }

  /** The first bar from `bar` on with any signal, or NEVER. */
  nextSignal(bar: number): number {
    const { long, short } = this;
    return Math.min(long.entry.next(bar), long.exit.next(bar), short.entry.next(bar), short.exit.next(bar));
  }

  /** The first bar on which a trade entered on `bar` may end. */
  freeFrom(bar: number): number {
    const { settings, bars, interval, info } = this.run;
    let free = bar + settings.HoldMinBars;
    if (settings.HoldMinDays === 0) return free;
    const wall = wallClock({ interval, timeZone: info.timeZone });
    const day = (at: number) => Math.floor(wall(bars.time[at]) / DAY);
    while (free <= this.last && day(free) - day(bar) < settings.HoldMinDays) free++;
    return free;
  }

  writeEntry(bar: number, { isLong, entry }: SideTriggers): number {
    const price = entry.price(bar);
    this.writeSized(bar, encodeSignal(isLong ? SIGNAL.buy : SIGNAL.short, isLong), price);
    return price;
  }

  writeScale(bar: number, { isLong, entry }: SideTriggers): void {
    const type = entry.at(bar) === SCALE_IN ? SIGNAL.scaleIn : SIGNAL.scaleOut;
    this.writeSized(bar, encodeSignal(type, isLong), entry.price(bar));
  }

  writeExit(bar: number, side: SideTriggers, timing: number, reason: number, price = side.exit.price(bar)) {
    const code = encodeSignal(side.isLong ? SIGNAL.sell : SIGNAL.cover, side.isLong, timing, reason);
    writer.add(this.run.bars.time[bar], code, price, 0, 0);
  }

  writeSized(bar: number, code: number, price: number, score = this.scoreAt(bar)): void {
    writer.add(this.run.bars.time[bar], code, price, this.sizes ? this.sizes[bar] : -100, score);
  }

  takeRows(): Float64Array {
    return writer.take();
  }

  private scoreAt(bar: number): number {
    const score = this.scores ? this.scores[bar] : 1;
    return score === NULL || Number.isNaN(score) ? 1 : score;
  }
}
