import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '#shared/errors.ts';
import { SECOND } from '#shared/time.ts';
import { big, decimal, sum } from '#shared/trading/decimal.ts';
import { isDust, roundQuantity } from '#shared/trading/instrument.ts';
import {
  isOpen,
  type Order,
  type OrderTerms,
  type Origin,
  signed,
  unfilled,
  waitsForOpen,
} from '#shared/trading/orders.ts';
import type { Session } from './session.ts';

/** Marks the orders that serve a wanted position. Any other resting order is the user's own, and is left alone. */
const SMART = 'smart:';
const PATIENCE = 5 * SECOND;
const LOOK_EVERY = 50;

/**
 * OpenAlgo's rule, except that orders on their way count towards the position, so that a signal which comes
 * twice before its fill trades once. Call it for one position at a time.
 */
export async function smartOrder(
  from: Origin,
  terms: OrderTerms,
  position: string,
  { call }: Session,
): Promise<Order[]> {
  const { account, symbol } = from;
  const origin = { ...from, key: SMART + (from.key ?? randomUUID()) };
  const instrument = await call('trading.instrument', { account, symbol });

  const read = async () => {
    // Both are read in one turn of the loop, so no fill can fall between them.
    const [[view], open] = await Promise.all([
      call('trading.positions', { account, symbol }),
      call('trading.orders', { account, symbol, open: true }),
    ]);
    const unsure = open.find((order) => order.status === 'unknown' || (order.ending && !order.reduceOnly));
    if (unsure)
      throw new UserError(`The position is not certain until the venue has answered for order ${unsure.id}.`);
    const isMarket = (id?: number) => open.some((order) => order.id === id && order.type === 'market');
    const isMoving = (order: Order) =>
      order.status === 'waiting'
        ? order.type === 'market' && isMarket(order.parentId)
        : order.type === 'market' || order.triggeredAt !== undefined;
    const resting = open.filter((order) => !isMoving(order) && order.status !== 'waiting');
    const moving = open.filter(isMoving);
    return {
      moving,
      held: remainderOf(moving).plus(view && !view.isDust ? view.quantity : 0),
      price: view?.lastPrice,
      earlier: resting.filter(({ key }) => key?.startsWith(SMART)),
      hasOtherLimits: resting.some(({ key, type }) => !key?.startsWith(SMART) && type === 'limit'),
    };
  };

  let now = await read();
  const wanted = big(position);
  if (wanted.eq(0) && now.held.eq(0) && now.earlier.length === 0)
    return big(terms.quantity).eq(0) ? [] : [await call('trading.place', { ...terms, ...origin })];

  if (now.earlier.length > 0) {
    const isSame =
      now.earlier.every(({ type }) => type === terms.type) &&
      now.held.plus(remainderOf(now.earlier)).eq(wanted);
    const hasSamePrices = now.earlier.every(
      (order) => order.limitPrice === terms.limitPrice && order.stopPrice === terms.stopPrice,
    );
    if (isSame && hasSamePrices) return [];
    for (const { id } of now.earlier) {
      const order = await call('trading.cancel', { id });
      if (isOpen(order))
        throw new UserError(`The venue has not yet cancelled order ${id}, which this one replaces.`);
    }
    now = await read();
  }

  // The order path's own rule is atomic and lets an exit through a halt, but it counts and cancels resting limits.
  const isForOrderPath = () => terms.type === 'market' && !now.hasOtherLimits;
  // An order that undoes one on its way would go past the position if that one failed.
  for (const deadline = performance.now() + PATIENCE; !isForOrderPath(); now = await read()) {
    const undone = now.moving.find(({ side }) => signed(side, wanted.minus(now.held)).lt(0));
    if (!undone) break;
    if (waitsForOpen(undone) && undone.key?.startsWith(SMART))
      await call('trading.cancel', { id: undone.id });
    if (performance.now() > deadline)
      throw new UserError(`The position is not certain until order ${undone.id} has ended.`);
    await sleep(LOOK_EVERY);
  }

  const gap = wanted.minus(now.held);
  // A fee that was taken in the coin leaves a gap too small to trade, which is no fault of the signal.
  if (wanted.times(now.held).gt(0) && isDust(instrument, gap, now.price)) return [];
  if (isForOrderPath()) return call('trading.target', { ...origin, position });
  const quantity = roundQuantity(instrument, gap.abs());
  if (quantity.eq(0)) return [];
  const reduceOnly = gap.times(now.held).lt(0) && quantity.lte(now.held.abs());
  const side = gap.gt(0) ? 'buy' : 'sell';
  return [
    await call('trading.place', { ...terms, ...origin, side, quantity: decimal(quantity), reduceOnly }),
  ];
}

function remainderOf(orders: Order[]) {
  return sum(orders.map((order) => signed(order.side, unfilled(order))));
}
