import type { Account, AccountMode, Balance, SecretsState } from './accounts.ts';
import type { Decimal } from './decimal.ts';
import type { Side } from './orders.ts';

/** A position at the latest price. Money is in `currency`. */
export interface PositionView {
  account: string;
  symbol: string;
  /** Absent for the whole account's position. */
  source?: string;
  quantity: Decimal;
  currency: string;
  averagePrice?: Decimal;
  lastPrice?: Decimal;
  value?: Decimal;
  unrealised?: Decimal;
  /** After fees and funding. */
  realised: Decimal;
  fees: Decimal;
  funding: Decimal;
  otherFees: Record<string, Decimal>;
  /** Too small for the venue to take an order for it. */
  isDust: boolean;
}

/** In one currency. */
export interface Totals {
  currency: string;
  equity: Decimal;
  exposure: Decimal;
  unrealised: Decimal;
  realised: Decimal;
  /** Since midnight UTC. */
  today: Decimal;
  realisedToday: Decimal;
}

/** An order at the venue that was not placed from here. It is shown and left alone. */
export interface ForeignOrder {
  symbol: string;
  venueId: string;
  side?: Side;
  quantity?: Decimal;
  price?: Decimal;
}

export type Connection = 'reconciling' | 'ready' | 'offline';

export interface AccountView {
  account: Account;
  mode: AccountMode;
  connection: Connection;
  problem?: string;
  keys: 'stored' | 'environment' | 'none';
  balances: Balance[];
  totals: Totals;
  /** Currencies that have no price in the account's currency, and so are missing from its totals. */
  unpriced: string[];
  foreignOrders: ForeignOrder[];
}

export interface TradingOverview {
  accounts: AccountView[];
  /** Over all accounts. Paper, testnet and live money are never added together. */
  totals: (Totals & { mode: AccountMode })[];
  /** Each account's whole position, followed by each source's share. */
  positions: PositionView[];
  /** When the kill switch was pulled, while it stays so. */
  haltedAt?: number;
  secrets: SecretsState;
}
