import { wallClock } from '#shared/backtest/metrics.ts';
import { EXIT } from '#shared/backtest/outcome.ts';
import type { BacktestSettings } from '#shared/backtest/settings.ts';
import { type Bars, lastAtOrBefore } from '#shared/bars.ts';
import type { Interval } from '#shared/interval.ts';
import type { SymbolInfo } from '#shared/symbols.ts';
import { DAY } from '#shared/time.ts';
import { numberAt } from '../../../formula/afl/runtime/values.ts';
import { SCALE_IN, SCALE_OUT } from '../../../formula/backtest-setup.ts';
import { isUsable, NULL } from '../../../formula/indicators/null.ts';
import type { RunState, SignalKind } from '../../../formula/program.ts';
import { contractOf } from '../portfolio/instrument.ts';
import type { Contract } from '../portfolio/position.ts';
import { encodeSignal, RowWriter, SIGNAL } from '../portfolio/signals.ts';
import { ALL_EQUITY } from '../portfolio/sizing.ts';
import { NEVER, Trigger } from './trigger.ts';

export interface SymbolRun {
  state: RunState;
  info: SymbolInfo;
  interval: Interval;
  bars: Bars;
  range: { first: number; last: number };
  settings: BacktestSettings;
  /** Whether the last bar only stands for the one to come. */
  endsUnseen?: boolean;
  /** The bars' lowest price as a share of their highest, where that is known. */
  lowestShare?: number;
}

const MAX_EXIT_CODE = 127;
const writer = new RowWriter();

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
  private readonly sizes: Float64Array | number;
  private readonly scores: Float64Array | number;

  constructor(run: SymbolRun, trades: { long: boolean; short: boolean }) {
    const { state, settings, info, bars, range } = run;
    this.run = run;
    const trigger = (kind: SignalKind, isOn: boolean) =>
      new Trigger(run, kind, isOn && state.numeric(kind) !== 0 ? state.series(kind) : undefined);
    this.long = { isLong: true, entry: trigger('buy', trades.long), exit: trigger('sell', trades.long) };
    this.short = {
      isLong: false,
      entry: trigger('short', trades.short),
      exit: trigger('cover', trades.short),
    };
    this.sizes = state.numeric('positionsize') ?? ALL_EQUITY;
    this.scores = state.numeric('positionscore') ?? 1;

    const own = (name: string) => {
      const value = numberAt(state.numeric(name) ?? NULL, range.last);
      return isUsable(value) ? value : undefined;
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
    writer.add(this.run.bars.time[bar], code, price, numberAt(this.sizes, bar), score);
  }

  takeRows(): Float64Array {
    return writer.take();
  }

  private scoreAt(bar: number): number {
    const score = numberAt(this.scores, bar);
    return score === NULL || Number.isNaN(score) ? 1 : score;
  }
}
