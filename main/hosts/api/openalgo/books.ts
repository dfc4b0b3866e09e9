import { z } from 'zod';
import { UserError } from '#shared/errors.ts';
import { DAY } from '#shared/time.ts';
import { parCurrency } from '#shared/trading/accounts.ts';
import { big, type Numeric, sum } from '#shared/trading/decimal.ts';
import { isOpen, isStop, type Order } from '#shared/trading/orders.ts';
import { ownOrder } from '../operations/origin.ts';
import { ownAccount } from '../operations/portfolio.ts';
import { mapInTurns } from '../turns.ts';
import { PRICE_TYPES } from './order-fields.ts';
import {
  endpoint,
  findSymbol,
  orderIdSchema,
  placeSchema,
  productSchema,
  type Session,
  strategySchema,
} from './session.ts';

const MOST_ROWS = 5000;
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const nothing = z.strictObject({});

const number = (value: Numeric = 0) => big(value).toNumber();
const money = (value: Numeric) => big(value).toFixed(big(value).abs().lt(1) && !big(value).eq(0) ? 8 : 2);
const percent = (part: Numeric, whole: Numeric) =>
  big(whole).eq(0) ? 0 : big(part).div(whole).times(100).round(2).toNumber();

/** As `08-Apr-2025 13:58:03`, on this computer's clock. */
function timestamp(time: number): string {
  const date = new Date(time);
  const day = String(date.getDate()).padStart(2, '0');
  return `${day}-${MONTHS[date.getMonth()]}-${date.getFullYear()} ${date.toTimeString().slice(0, 8)}`;
}

function statusOf(order: Order): string {
  if (order.status === 'filled') return 'complete';
  if (!isOpen(order)) return order.status === 'rejected' ? 'rejected' : 'cancelled';
  return order.status === 'waiting' || (isStop(order) && order.triggeredAt === undefined)
    ? 'pending'
    : 'open';
}

function orderRow(order: Order, { spellings }: Session) {
  return {
    orderid: String(order.id),
    ...spellings.of(order.symbol),
    action: order.side.toUpperCase(),
    pricetype: Object.entries(PRICE_TYPES).find(([, type]) => type === order.type)?.[0] ?? 'SL-M',
    quantity: number(order.quantity),
    price: number(order.limitPrice),
    trigger_price: number(order.stopPrice),
    average_price: number(order.averagePrice),
    order_status: statusOf(order),
    timestamp: timestamp(order.createdAt),
  };
}

async function analyzerState(session: Session) {
  const isPaper = (await ownAccount(session)).mode === 'paper';
  const orders = isPaper
    ? await session.call('trading.orders', { account: session.key.account, limit: MOST_ROWS })
    : [];
  return { analyze_mode: isPaper, mode: isPaper ? 'analyze' : 'live', total_logs: orders.length };
}

export const BOOK_ENDPOINTS = {
  orderstatus: endpoint(
    'read',
    z.strictObject({ strategy: strategySchema, orderid: orderIdSchema }),
    async ({ orderid }, session) => {
      const order = await ownOrder(orderid, session);
      const row = orderRow(order, session);
      // OpenAlgo's own trailing-stop formula moves a stop only while this says that it is open.
      return { data: isOpen(order) ? { ...row, order_status: 'open' } : row };
    },
  ),

  openposition: endpoint(
    'read',
    placeSchema.extend({ strategy: strategySchema, product: productSchema }),
    async (place, session) => {
      const filter = { account: session.key.account, symbol: await findSymbol(place, session) };
      return { quantity: number((await session.call('trading.positions', filter)).at(0)?.quantity) };
    },
  ),

  orderbook: endpoint('read', nothing, async (_, session) => {
    const all = await session.call('trading.orders', { account: session.key.account, limit: MOST_ROWS });
    const recent = all.filter((order) => isOpen(order) || session.now - order.updatedAt < DAY);
    const orders = await mapInTurns(recent.reverse(), (order) => orderRow(order, session));
    const count = (field: 'action' | 'order_status', ...values: string[]) =>
      orders.filter((row) => values.includes(row[field])).length;
    const statistics = {
      total_buy_orders: count('action', 'BUY'),
      total_sell_orders: count('action', 'SELL'),
      total_completed_orders: count('order_status', 'complete'),
      total_open_orders: count('order_status', 'open', 'pending'),
      total_rejected_orders: count('order_status', 'rejected'),
    };
    return { data: { orders, statistics } };
  }),

  tradebook: endpoint('read', nothing, async (_, { call, key, spellings, now }) => {
    const fills = (await call('trading.fills', { account: key.account, limit: MOST_ROWS })).filter(
      ({ time }) => now - time < DAY,
    );
    return {
      data: await mapInTurns(fills.reverse(), ({ orderId, symbol, side, quantity, price, time }) => ({
        orderid: String(orderId ?? ''),
        ...spellings.of(symbol),
        action: side.toUpperCase(),
        quantity: number(quantity),
        average_price: number(price),
        trade_value: number(big(quantity).times(price)),
        timestamp: timestamp(time),
      })),
    };
  }),

  positionbook: endpoint('read', nothing, async (_, { call, key, spellings }) => ({
    data: (await call('trading.positions', { account: key.account })).map((position) => ({
      ...spellings.of(position.symbol),
      quantity: number(position.quantity),
      average_price: number(position.averagePrice),
      ltp: number(position.lastPrice),
      pnl: number(position.unrealised),
    })),
  })),

  holdings: endpoint('read', nothing, async (_, { call, key, spellings }) => {
    const longs = (await call('trading.positions', { account: key.account }))
      .filter(({ quantity }) => big(quantity).gt(0))
      .map(({ symbol, quantity, value = '0', unrealised = '0' }) => ({
        symbol,
        quantity,
        value,
        unrealised,
      }));
    const [value, profit] = [sum(longs.map((long) => long.value)), sum(longs.map((long) => long.unrealised))];
    const holdings = longs.map((long) => ({
      ...spellings.of(long.symbol),
      quantity: number(long.quantity),
      pnl: number(long.unrealised),
      pnlpercent: percent(long.unrealised, big(long.value).minus(long.unrealised)),
    }));
    const statistics = {
      totalholdingvalue: number(value),
      totalinvvalue: number(value.minus(profit)),
      totalprofitandloss: number(profit),
      totalpnlpercentage: percent(profit, value.minus(profit)),
    };
    return { data: { holdings, statistics } };
  }),

  funds: endpoint('read', nothing, async (_, session) => {
    const { balances, totals } = await ownAccount(session);
    const cash = balances.filter(({ currency }) => parCurrency(currency) === parCurrency(totals.currency));
    const free = sum(cash.map((balance) => balance.free));
    return {
      data: {
        availablecash: money(free),
        collateral: money(0),
        m2mrealized: money(totals.realisedToday),
        m2munrealized: money(totals.unrealised),
        utiliseddebits: money(sum(cash.map(({ total }) => total)).minus(free)),
      },
    };
  }),

  ping: endpoint('read', nothing, async (_, { key }) => ({ data: { message: 'pong', broker: key.account } })),

  analyzer: endpoint('read', nothing, async (_, session) => ({ data: await analyzerState(session) })),

  // A script that asks for paper mode and is told yes would go on to trade real money.
  'analyzer/toggle': endpoint(
    'trade',
    z.strictObject({ mode: z.union([z.boolean(), z.stringbool()], 'must be true or false') }),
    async ({ mode }, session) => {
      const data = await analyzerState(session);
      if (data.analyze_mode === mode) return { data };
      const wanted = mode ? 'a paper' : 'a live';
      throw new UserError(
        `This key always trades on the account ${session.key.account}. Use a key of ${wanted} account.`,
      );
    },
  ),
};
