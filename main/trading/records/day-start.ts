import type Big from 'big.js';
import { z } from 'zod';
import { type Clock, DAY, floorTo, isoDate } from '#shared/time.ts';
import { big, decimal } from '#shared/trading/decimal.ts';
import type { Instrument } from '#shared/trading/instrument.ts';
import { closedProfit, FLAT, openProfit } from '#shared/trading/position.ts';
import type { Settings } from '../../storage/settings.ts';
import { type Prices, usableTicker } from '../prices.ts';
import type { Book } from './book.ts';

const startSchema = z.object({
  date: z.string(),
  profits: z.record(z.string(), z.string()),
  /** The part of `profits` that was realised. */
  closed: z.record(z.string(), z.string()).default({}),
  /** Positions that had no recent price. Their open profit joins `profits` once they have one. */
  unvalued: z.record(z.string(), z.object({ quantity: z.string(), cost: z.string() })).default({}),
});

export const dayStartKey = (account: string) => `trading.dayStart.${account}`;

interface DayStartDependencies {
  book: Book;
  prices: Prices;
  settings: Pick<Settings, 'get' | 'set'>;
  clock: Clock;
}

/** Each symbol's profit as the day began, from which today's is measured. */
export class DayStart {
  private readonly deps: DayStartDependencies;
  private start: z.infer<typeof startSchema>;

  constructor(deps: DayStartDependencies) {
    this.deps = deps;
    const stored = deps.settings.get(dayStartKey(deps.book.account), startSchema);
    this.start = stored ?? { date: '', profits: {}, closed: {}, unvalued: {} };
  }

  profitOf(instrument: Instrument): Big {
    const known = big(this.start.profits[instrument.symbol] ?? 0);
    const held = this.start.unvalued[instrument.symbol];
    const last = held && usableTicker(this.deps.prices, instrument.symbol)?.last;
    return last ? known.plus(openProfit(instrument, { ...FLAT, ...held }, last)) : known;
  }

  closedProfitOf({ symbol }: Instrument): Big {
    return big(this.start.closed[symbol] ?? 0);
  }

  update(): void {
    const { book, clock, settings } = this.deps;
    const date = isoDate(clock());
    const isNewDay = this.start.date !== date;
    if (isNewDay) {
      this.start = { date, profits: {}, closed: {}, unvalued: {} };
      for (const [symbol, { position }] of book.holdings) {
        const { quantity, cost } = position;
        this.start.closed[symbol] = decimal(closedProfit(position));
        this.start.profits[symbol] = this.start.closed[symbol];
        if (quantity !== '0') this.start.unvalued[symbol] = { quantity, cost };
      }
    }
    const priced = Object.keys(this.start.unvalued).filter((symbol) => this.hasRecentPrice(symbol));
    for (const symbol of priced) {
      this.start.profits[symbol] = decimal(this.profitOf(book.holding(symbol).instrument));
      delete this.start.unvalued[symbol];
    }
    if (isNewDay || priced.length > 0) settings.set(dayStartKey(book.account), this.start);
  }

  /** A feed's stored bars end where it was last followed, and the move since then is not today's. */
  private hasRecentPrice(symbol: string): boolean {
    const { prices, clock } = this.deps;
    const ticker = usableTicker(prices, symbol);
    if (!ticker) return false;
    return ticker.state !== 'stored' || !prices.hasFeed(symbol) || ticker.time >= floorTo(clock(), DAY) - DAY;
  }
}
