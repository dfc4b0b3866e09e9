import type { BacktestSettings } from '#shared/backtest/settings.ts';
import { isTrue, isUsable, NULL } from '../../../formula/indicators/null.ts';
import type { SignalKind } from '../../../formula/program.ts';
import type { SymbolRun } from './signal-source.ts';

const DELAYS = { buy: 'BuyDelay', sell: 'SellDelay', short: 'ShortDelay', cover: 'CoverDelay' } as const;
const PRICES = { buy: 'buyprice', sell: 'sellprice', short: 'shortprice', cover: 'coverprice' };
/** Beyond any bar. Infinity would turn every bar number into a float, which slows the loops. */
export const NEVER = 2 ** 30 - 1;

export const delayOf = (settings: BacktestSettings, kind: SignalKind) => settings[DELAYS[kind]];

/** One of Buy, Sell, Short and Cover, as the bars of the trades see it. */
export class Trigger {
  private readonly values: Float64Array | undefined;
  private readonly words: BigInt64Array | undefined;
  private readonly delay: number = 0;
  private readonly kind: SignalKind;
  private readonly run: SymbolRun;
  /** The last bar whose signal counts. */
  private readonly last: number = 0;
  private prices: Float64Array | undefined;
  private upcoming = -1;

  constructor(run: SymbolRun, kind: SignalKind, values: Float64Array | undefined) {
    this.run = run;
    this.kind = kind;
    this.values = values;
    this.words = values && new BigInt64Array(values.buffer, values.byteOffset, values.length);
    // A setting may be held as a float, which would turn every bar number into one and slow the loops.
    this.delay = delayOf(run.settings, kind) | 0;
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
    if (this.upcoming < bar) this.upcoming = this.search(bar);
    return this.upcoming;
  }

  price(bar: number): number {
    const { bars, settings, state } = this.run;
    this.prices ??= state.series(PRICES[this.kind]) ?? bars.close;
    const price = this.prices[bar];
    if (this.prices === bars.close) return price;
    if (!settings.PriceBoundChecking || Number.isNaN(price)) return isUsable(price) ? price : bars.close[bar];
    return Math.min(bars.high[bar], Math.max(bars.low[bar], price));
  }

  private search(bar: number): number {
    const { values, words, delay } = this;
    const source =
      values && words ? firstSignal(values, words, Math.max(0, bar - delay) | 0, this.last | 0) : NEVER;
    return source === NEVER ? NEVER : (source + delay) | 0;
  }
}

const isSignal = (value: number) => isTrue(value) && !Number.isNaN(value);

function firstSignal(values: Float64Array, words: BigInt64Array, from: number, last: number): number {
  let bar = from;
  while (bar <= last) {
    // Nearly all bars have no signal, and one test of their bits tells that of eight.
    while (
      bar + 7 <= last &&
      (words[bar] |
        words[bar + 1] |
        words[bar + 2] |
        words[bar + 3] |
        words[bar + 4] |
        words[bar + 5] |
        words[bar + 6] |
        words[bar + 7]) ===
        0n
    )
      bar += 8;
    while (bar <= last && values[bar] === 0) bar++;
    for (; bar <= last && values[bar] !== 0; bar++) if (isSignal(values[bar])) return bar;
  }
  return NEVER;
}
