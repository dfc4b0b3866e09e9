import { isUsable } from '../../../formula/indicators/null.ts';
import { withoutNoise } from '../../../formula/price-levels.ts';
import type { Account } from './account.ts';
import type { Refusal } from './journal.ts';
import { type Contract, type Position, unitCost } from './position.ts';

/** PositionSize: money above 0, then percent of equity, percent of the position, and shares. */
const PERCENT_OF_POSITION = -1000;
const SHARES = -2000;

export const ALL_EQUITY = -100;
export const sizeOfShares = (shares: number) => SHARES - shares;

/** Beside the 2000, a small number of shares keeps only twelve decimals. */
const sharesOfSize = (size: number) => withoutNoise(Math.round((SHARES - size) * 1e12) / 1e12);

export interface SizeRequest {
  size: number;
  price: number;
  contract: Contract;
  /** The position that is being scaled. */
  held?: Position;
}

/** A size that rounding left a hair short of a lot, or over the cash, counts as exact. */
const slack = ({ settings }: Account) => (settings.Precision === 'single' ? 2e-7 : 1e-11);

function wholeLots(account: Account, shares: number, lot: number): number {
  return lot > 0 ? withoutNoise(Math.floor((shares / lot) * (1 + slack(account))) * lot) : shares;
}

/** What the size asks for, in whole lots. */
export function sharesWanted(account: Account, { size, price, contract, held }: SizeRequest): number {
  if (!isUsable(size)) return 0;
  let shares: number;
  if (size <= SHARES) shares = sharesOfSize(size);
  // The same number is 1000% of equity, and 0% of a position.
  else if (size < PERCENT_OF_POSITION || (size === PERCENT_OF_POSITION && held))
    shares = ((held?.shares ?? 0) * (PERCENT_OF_POSITION - size)) / 100;
  else if (size >= 0) shares = size / unitCost(contract, price);
  else {
    const equity = account.settings.UsePrevBarEquityForPosSizing ? account.previousEquity : account.equity;
    shares = (equity * -size) / 100 / unitCost(contract, price);
  }
  return wholeLots(account, shares, contract.lot);
}

/** The shares that an entry or a scale-in gets, or the rule that refuses it. */
export function sharesToEnter(
  account: Account,
  request: SizeRequest,
  volume: () => number,
): number | Refusal {
  const { settings } = account;
  const { price, contract, size } = request;
  const unit = unitCost(contract, price);
  if (!(unit > 0) || !isUsable(price)) return 'price';
  const power = account.buyingPower;
  if (power <= 0) return 'cash';
  if (!isUsable(size) || size === 0) return 'size';
  let shares = sharesWanted(account, request);
  if (!(shares > 0)) return contract.lot > 0 ? 'lot' : 'size';

  const mayShrink = settings.AllowPositionShrinking;
  if (settings.MaxPosValue > 0) {
    const room = Math.max(0, settings.MaxPosValue - (request.held?.value ?? 0));
    if (shares * unit > room * (1 + slack(account))) {
      shares = mayShrink ? wholeLots(account, room / unit, contract.lot) : 0;
      if (shares === 0) return 'maxValue';
    }
  }

  const fee = (count: number) => account.commission(count, Math.abs(count * price * contract.pointValue));
  const limit = power * (1 + 4 * slack(account));
  if (shares * unit + fee(shares) > limit) {
    // A sum of money that the cash covers gives way to its own commission; a number of shares does not.
    if (!mayShrink && (shares * unit > limit || size <= SHARES)) return 'cash';
    shares = wholeLots(account, mostAffordable(power, unit, fee), contract.lot);
    if (!(shares > 0)) return 'cash';
  }

  // A lot smaller than the usual minimum, as coins have, is a minimum of its own.
  const fewest =
    contract.lot > 0 && settings.MinShares === 0.1 ? Math.min(contract.lot, 0.1) : settings.MinShares;
  if (shares < fewest) return 'minShares';
  const cap = (volume() * settings.VolumeLimitPercent) / 100;
  if (cap > 0 && shares > cap) {
    shares = wholeLots(account, cap, contract.lot);
    if (shares === 0 || shares < fewest) return 'volume';
  }
  return shares * unit < settings.MinPosValue ? 'minValue' : shares;
}

/** By halving, since a commission table need not be a straight line. */
function mostAffordable(cash: number, unit: number, fee: (shares: number) => number): number {
  let high = cash / unit;
  if (fee(high) <= 0) return high;
  let low = 0;
  for (let step = 0; step < 52; step++) {
    const middle = (low + high) / 2;
    if (middle * unit + fee(middle) <= cash) low = middle;
    else high = middle;
  }
  return low;
}
