import type Big from 'big.js';
import { venueOf } from '#shared/symbols.ts';
import type { Clock } from '#shared/time.ts';
import { type Account, type Balance, parCurrency } from '#shared/trading/accounts.ts';
import { big, decimal, type Numeric, sum, ZERO } from '#shared/trading/decimal.ts';
import { isDust, worth } from '#shared/trading/instrument.ts';
import type { PositionView, Totals } from '#shared/trading/overview.ts';
import { closedProfit, entryPrice, openProfit, type Position } from '#shared/trading/position.ts';
import { venueId } from '#shared/venues.ts';
import type { Settings } from '../../storage/settings.ts';
import { type Prices, usableTicker } from '../prices.ts';
import type { Book, Holding } from './book.ts';
import { DayStart } from './day-start.ts';

export interface ValuationDependencies {
  account(): Account;
  book: Book;
  prices: Prices;
  settings: Pick<Settings, 'get' | 'set'>;
  clock: Clock;
}

const money = (value: Numeric) => decimal(big(value).round(10));

/** An account's positions and profit at the latest prices. */
export class Valuation {
  private readonly deps: ValuationDependencies;
  private readonly dayStart: DayStart;

  constructor(deps: ValuationDependencies) {
    this.deps = deps;
    this.dayStart = new DayStart(deps);
  }

  /** What a unit of a currency is worth in the account's, if some pair says. */
  rate(currency: string): Big | undefined {
    const account = this.deps.account();
    if (parCurrency(currency) === parCurrency(account.currency)) return big(1);
    const venues =
      account.kind === 'exchange'
        ? [venueId(account.venue)]
        : [...this.deps.book.holdings.keys()].map(venueOf);
    const spellings = (code: string) => (parCurrency(code) === 'USD' ? ['USDT', 'USD', 'USDC'] : [code]);
    for (const venue of new Set(venues)) {
      for (const from of spellings(currency)) {
        for (const to of spellings(account.currency)) {
          const direct = this.last(`${venue}:${from}/${to}`) ?? this.last(`${venue}:${from}/${to}:${from}`);
          const inverse = this.last(`${venue}:${to}/${from}`);
          if (direct || inverse) return direct ? big(direct) : big(1).div(inverse ?? 1);
        }
      }
    }
    return undefined;
  }

  /** Each whole position, followed by its sources' shares. */
  positions(): PositionView[] {
    return [...this.deps.book.holdings.values()].flatMap((holding) => {
      if (holding.bySource.size === 0) return [];
      const last = this.last(holding.instrument.symbol);
      const shares = [...holding.bySource].map(([source, share]) => ({
        ...this.view(holding, share, last),
        source,
      }));
      return [this.view(holding, holding.position, last), ...shares];
    });
  }

  totals(balances: Balance[]): { totals: Totals; unpriced: string[] } {
    const account = this.deps.account();
    const unpriced = new Set<string>();
    const convert = (amount: Numeric, currency: string): Big => {
      const rate = big(amount).eq(0) ? ZERO : this.rate(currency);
      if (!rate) unpriced.add(currency);
      return big(amount).times(rate ?? 0);
    };
    this.startOfDay();
    const rows = [...this.deps.book.holdings.values()].map((holding) => {
      const { instrument, position } = holding;
      const last = position.quantity === '0' ? undefined : this.last(instrument.symbol);
      const open = last ? openProfit(instrument, position, last) : ZERO;
      const closed = closedProfit(position);
      const value = last ? worth(instrument, position.quantity, last) : big(position.cost);
      const figures = [
        value.abs(),
        open,
        closed,
        open.plus(closed).minus(this.dayStart.profitOf(instrument)),
        closed.minus(this.dayStart.closedProfitOf(instrument)),
      ];
      return figures.map((figure) => convert(figure, instrument.currency));
    });
    const [exposure, unrealised, realised, today, realisedToday] = [0, 1, 2, 3, 4].map((column) =>
      sum(rows.map((row) => row[column])),
    );
    const equity =
      account.kind === 'paper'
        ? sum([
            ...Object.entries(account.paper.cash).map(([code, cash]) => convert(cash, code)),
            unrealised,
            realised,
          ])
        : sum(balances.map(({ total, currency }) => convert(total, currency)));
    return {
      totals: {
        currency: account.currency,
        equity: money(equity),
        exposure: money(exposure),
        unrealised: money(unrealised),
        realised: money(realised),
        today: money(today),
        realisedToday: money(realisedToday),
      },
      unpriced: [...unpriced],
    };
  }

  /** Call it before the day's first trade. */
  startOfDay(): void {
    this.dayStart.update();
  }

  private view({ instrument }: Holding, position: Position, last: number | undefined): PositionView {
    const entry = entryPrice(instrument, position);
    return {
      account: this.deps.book.account,
      symbol: instrument.symbol,
      quantity: position.quantity,
      currency: instrument.currency,
      averagePrice: entry && decimal(entry),
      lastPrice: last ? decimal(last) : undefined,
      value: last ? money(worth(instrument, position.quantity, last)) : undefined,
      unrealised: last ? money(openProfit(instrument, position, last)) : undefined,
      realised: money(closedProfit(position)),
      fees: money(position.fees),
      funding: money(position.funding),
      otherFees: position.otherFees,
      isDust: isDust(instrument, big(position.quantity), last),
    };
  }

  private last(symbol: string): number | undefined {
    return usableTicker(this.deps.prices, symbol)?.last;
  }
}
