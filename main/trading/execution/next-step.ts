import type Big from 'big.js';
import { required } from '#shared/errors.ts';
import type { Ticker } from '#shared/market.ts';
import { MINUTE, SECOND } from '#shared/time.ts';
import { big, decimal, percentOf, show } from '#shared/trading/decimal.ts';
import { type Instrument, isDust, roundPrice, sizeProblem } from '#shared/trading/instrument.ts';
import {
  isOpen,
  isStop,
  type Order,
  type OrderTerms,
  type Placement,
  signed,
  unfilled,
} from '#shared/trading/orders.ts';
import { closable } from '#shared/trading/position.ts';
import { reachesLimit, reachesStop } from '../prices.ts';
import type { Book } from '../records/book.ts';
import { exitRoom, isImmediate, ownRemainder, peers, reducesAccount, wantedQuantity } from './exposure.ts';
import { afterPlacement, asFired, finish, type Update } from './outcomes.ts';
import { livePlacement } from './placements.ts';
import {
  allowedQuantity,
  endsAtOnce,
  hasTurn,
  isOutranked,
  isPerpetual,
  isRationed,
  rationsExits,
} from './precedence.ts';

/** A market order that could not go out within this time is an old signal. */
const MARKET_ORDER_LIFE = MINUTE;
/** How long a limit keeps another exit's place at the venue once the price has left it. */
const TOUCH_LIFE = 5 * SECOND;
const OTHER_SIDE_TAKEN =
  "Another source took the other side, so this exit no longer reduces the account's position.";

const POST_ONLY_REACHED =
  'The price reached it while it was held here, and a post-only order may not trade at once.';

export type Step = Update | { do: 'send'; quantity: Big } | { do: 'withdraw' };

export interface Situation {
  book: Book;
  /** Absent while there is no price that can be acted on. */
  ticker: Ticker | undefined;
  now: number;
  /** Whether the account has been reconciled, so that its position can be trusted. */
  isReady: boolean;
}

/**
 * The one thing that should happen next to an open order, if anything should. It reads only what is in the
 * journal, so after a crash the work goes on from wherever it stopped.
 */
export function nextStep(order: Order, situation: Situation): Step | undefined {
  const placement = livePlacement(order);
  const isLocal = order.status === 'waiting' || order.status === 'queued' || order.status === 'held';
  if (!placement && !isLocal)
    return offVenue(order, required(order.placements.at(-1), 'placement'), situation);

  const ending = order.ending ? undefined : reasonToEnd(order, situation);
  if (ending) return { do: 'update', order: { ...order, ending }, text: placement && ending.reason };
  return placement ? atVenue(order, placement, situation) : here(order, situation);
}

function offVenue(order: Order, placement: Placement, situation: Situation): Step | undefined {
  const { book, isReady } = situation;
  // A venue drops a reduce-only order once the account is flat, though the source may still hold its share.
  const isDropped =
    placement.reduceOnly &&
    order.scope === 'source' &&
    !(placement.isWithdrawn || order.ending || endsAtOnce(order)) &&
    (placement.outcome === 'cancelled' ||
      placement.outcome === 'expired' ||
      placement.outcome === 'rejected');
  if (isDropped && !isReady) return undefined;
  if (isDropped && !reducesAccount(book, order, wantedQuantity(book, order)))
    return {
      do: 'update',
      order: { ...order, ...asFired(order, placement) },
      move: 'queue',
      text: OTHER_SIDE_TAKEN,
    };
  return afterPlacement(order, placement, wasRationed(order, situation));
}

/** Whether an exit had only a part of its quantity at the venue, and the position still needs the rest. */
function wasRationed(order: Order, { book, ticker }: Situation): boolean {
  const { instrument } = book.holding(order.symbol);
  if (!order.reduceOnly || !(rationsExits(instrument) || isPerpetual(instrument)) || endsAtOnce(order))
    return false;
  const left = wantedQuantity(book, order);
  return left.gt(0) && !isDust(instrument, left, order.limitPrice ?? ticker?.last);
}

function reasonToEnd(order: Order, { book, now, ticker }: Situation): Order['ending'] {
  const cancelled = (reason: string) => ({ status: 'cancelled' as const, reason });
  if (order.expiresAt !== undefined && now >= order.expiresAt)
    return { status: 'expired', reason: 'Its time ran out.' };
  const parent = order.parentId === undefined ? undefined : book.order(order.parentId);
  if (parent && isOpen(parent)) return undefined;
  if (parent && (order.protectsParent ? parent.filled === '0' : parent.status !== 'filled')) {
    return cancelled(`Order ${parent.id} was not filled.`);
  }
  const partner = order.ocoId === undefined ? undefined : book.order(order.ocoId);
  if (partner?.status === 'filled') return cancelled(`Order ${partner.id} was filled instead.`);

  const { instrument } = book.holding(order.symbol);
  if (order.reduceOnly) {
    const held = closable(instrument, book.position(order).quantity, order.side);
    const isGone =
      held.eq(0) || (!livePlacement(order) && isDust(instrument, held, order.limitPrice ?? ticker?.last));
    return isGone ? cancelled('The position is closed.') : undefined;
  }
  const hasExited = book
    .openOrders(order.symbol)
    .some((child) => child.parentId === order.id && child.protectsParent && child.filled !== '0');
  return hasExited ? cancelled('Its stop or target was reached before it was wholly filled.') : undefined;
}

function atVenue(order: Order, placement: Placement, situation: Situation): Step | undefined {
  if (!placement.isAccepted || placement.outcome) return undefined;
  const { book } = situation;
  if (order.ending && order.status !== 'cancelling') {
    return { do: 'update', order, move: 'askCancel', text: 'Asked the venue to cancel it.' };
  }
  if (order.status !== 'working') return { do: 'withdraw' };
  if (placement.type === 'market' || order.timeInForce === 'IOC' || order.timeInForce === 'FOK')
    return undefined;

  const replace = (text: string): Step => ({ do: 'update', order, move: 'askChange', text });
  if (order.change) return replace('Asked the venue to cancel it, to place it again as changed.');
  if (!hasTurn(order, book)) return replace(`Making way for order ${order.ocoId}.`);
  const wanted = allowedQuantity(book, order);
  const isSized = order.reduceOnly || order.ocoId !== undefined;
  if (isSized && !wanted.eq(unfilled(placement))) return replace(`Resizing to ${show(wanted)}.`);
  if (placement.reduceOnly && !reducesAccount(book, order, wanted)) return replace(OTHER_SIDE_TAKEN);
  return watchTouch(order, situation);
}

function here(order: Order, situation: Situation): Step | undefined {
  const { book, ticker, now } = situation;
  const { instrument } = book.holding(order.symbol);
  const parent = order.parentId === undefined ? undefined : book.order(order.parentId);
  const canGrow = parent !== undefined && isOpen(parent);

  const isUsedUp = order.filled !== '0' && !canGrow && isSpent(order, book, ticker);
  if (isUsedUp && (order.ocoId === undefined || book.order(order.ocoId).status !== 'filled')) {
    return finish(order, 'filled');
  }
  if (order.ending) return finish(order, order.ending.status, order.ending.reason);
  if (order.change) return applyChange(order);
  if (order.status === 'waiting') {
    const isDue = order.protectsParent ? parent?.filled !== '0' : parent?.status === 'filled';
    return isDue
      ? { do: 'update', order, move: 'queue', text: `Released by order ${parent?.id}.` }
      : undefined;
  }
  if (order.type === 'market' && now - (parent?.lastFillAt ?? order.createdAt) > MARKET_ORDER_LIFE) {
    return finish(order, 'expired', 'It could not be sent within a minute, and the market has moved on.');
  }

  const watched = watchStop(order, situation) ?? watchTouch(order, situation);
  if (watched) return watched;
  const isCrowded = isOutranked(book, order);
  if (isCrowded && isImmediate(order)) return undefined;
  if (isCrowded && endsAtOnce(order))
    return finish(order, 'cancelled', 'The position is already being closed.');
  if (isCrowded || !hasTurn(order, book)) {
    return order.status === 'held' ? undefined : { do: 'update', order, move: 'hold', text: 'Held here.' };
  }
  if (order.status === 'held') return { do: 'update', order, move: 'queue', text: 'Ready to be sent.' };
  if (isBlocked(order, book)) return undefined;

  const quantity = allowedQuantity(book, order);
  const price = order.limitPrice ?? (isImmediate(order) ? ticker?.last : order.stopPrice);
  const problem = quantity.eq(0)
    ? 'Nothing is left to trade.'
    : sizeProblem(instrument, quantity, price, order.reduceOnly);
  if (!problem) return { do: 'send', quantity };
  // More of the parent may fill, or the market order that is closing the position may fail.
  const isCrowdedOut =
    order.reduceOnly && exitRoom(book, order, order.side, order).lt(ownRemainder(book, order));
  const hasRival = peers(book, order).some((other) => other.id !== order.id && isImmediate(other));
  return canGrow || (isCrowdedOut && hasRival) ? undefined : finish(order, 'cancelled', problem);
}

/** Whether all that can be traded has been. */
function isSpent(order: Order, book: Book, ticker: Ticker | undefined): boolean {
  const left = ownRemainder(book, order);
  return (
    left.eq(0) ||
    (order.protectsParent === true && isDust(book.holding(order.symbol).instrument, left, ticker?.last))
  );
}

function applyChange(order: Order): Update {
  const { quantity, limitPrice, stopPrice } = order;
  const beforeChange = order.placements.length > 0 ? { quantity, limitPrice, stopPrice } : undefined;
  const trail =
    order.change?.trailAmount || order.change?.trailPercent
      ? { trailAmount: undefined, trailPercent: undefined }
      : {};
  return {
    do: 'update',
    order: { ...order, ...trail, ...order.change, change: undefined, beforeChange, touchedAt: undefined },
    text: 'Changed.',
  };
}

/** Where a trailing stop would stand if this price were the best so far. */
export function trailingLevel(instrument: Instrument, order: OrderTerms, last: number): Big {
  const distance = order.trailAmount ?? percentOf(last, order.trailPercent ?? 0);
  return roundPrice(
    instrument,
    signed(order.side, distance).plus(last),
    order.side === 'buy' ? 'up' : 'down',
  );
}

function watchStop(order: Order, { book, ticker, now }: Situation): Update | undefined {
  if (!ticker || !isStop(order) || order.triggeredAt !== undefined) return undefined;
  if (order.stopPrice && reachesStop(ticker, order.side, order.stopPrice)) {
    return {
      do: 'update',
      order: { ...order, triggeredAt: now },
      text: `Triggered at ${show(ticker.last)}.`,
    };
  }
  if (order.type !== 'trailingStop') return undefined;
  const level = trailingLevel(book.holding(order.symbol).instrument, order, ticker.last);
  const isTighter = !order.stopPrice || signed(order.side, big(order.stopPrice).minus(level)).gt(0);
  return isTighter && level.gt(0)
    ? { do: 'update', order: { ...order, stopPrice: decimal(level) } }
    : undefined;
}

function watchTouch(order: Order, { ticker, now }: Situation): Update | undefined {
  const hasWaited = order.status === 'held' || order.touchedAt !== undefined;
  if (!ticker || order.type !== 'limit' || !hasWaited || !order.limitPrice) return undefined;
  const isReached = reachesLimit(ticker, order.side, order.limitPrice);
  if (isReached && order.touchedAt === undefined && order.status === 'held') {
    // The venue would refuse it, and the stop that made way would be off the venue for nothing.
    if (order.postOnly) return finish(order, 'rejected', POST_ONLY_REACHED);
    return { do: 'update', order: { ...order, touchedAt: now }, text: `Reached at ${show(ticker.last)}.` };
  }
  const hasLeft = !isReached && order.touchedAt !== undefined && now - order.touchedAt > TOUCH_LIFE;
  return hasLeft ? { do: 'update', order: { ...order, touchedAt: undefined } } : undefined;
}

/** Whether another order must leave the venue first: its partner, or an exit that holds the same coins. */
function isBlocked(order: Order, book: Book): boolean {
  if (order.ocoId !== undefined && livePlacement(book.order(order.ocoId))) return true;
  const holding = book.holding(order.symbol);
  const needsRoom =
    isRationed(order, holding) ||
    (isImmediate(order) && (order.reduceOnly || rationsExits(holding.instrument)));
  if (!needsRoom) return false;
  return book.openOrders(order.symbol).some((other) => {
    const placement =
      other.reduceOnly && other.side === order.side && !isImmediate(other) && livePlacement(other);
    return placement && unfilled(placement).gt(allowedQuantity(book, other));
  });
}
