import type { Bars } from '#shared/bars.ts';
import type { SymbolInfo } from '#shared/symbols.ts';
import type { Deal, Ledger } from '../../../formula/equilla/orders/ledger.ts';
import type { Dealer } from '../portfolio/dealer.ts';
import { type Instrument, instrumentWithoutSignals } from '../portfolio/instrument.ts';
import type { Refusal } from '../portfolio/journal.ts';
import type { Position } from '../portfolio/position.ts';
import { ALL_EQUITY, sizeOfShares } from '../portfolio/sizing.ts';

/** Books one symbol's fills through the portfolio's dealer, with its slippage, sizing, commission and limits. */
export class AccountLedger implements Ledger {
  readonly pointValue: number;
  readonly tick: number;
  position: Position | undefined;
  private readonly dealer: Dealer;
  private readonly instrument: Instrument;

  constructor(dealer: Dealer, info: SymbolInfo, bars: Bars) {
    this.dealer = dealer;
    this.instrument = instrumentWithoutSignals(info, bars, dealer.account.settings);
    this.pointValue = this.instrument.contract.pointValue;
    this.tick = this.instrument.contract.tick;
  }

  get equity(): number {
    return this.dealer.account.equity;
  }

  enter(isLong: boolean, quantity: number | undefined, price: number): Deal | undefined {
    const { dealer, instrument, position } = this;
    const size = quantity === undefined ? ALL_EQUITY : sizeOfShares(quantity);
    if (position) return this.dealt(position, price, () => dealer.scale(position, true, price, size));
    if (dealer.account.settings.Positions === (isLong ? 'short' : 'long')) return undefined;
    const refusal = this.refusalOf(isLong);
    if (refusal) return void dealer.journal.refused(instrument.symbol, refusal);
    const entered = dealer.enter(
      { instrument, isLong, price, size, score: 0, contract: instrument.contract },
      true,
    );
    if (typeof entered === 'string') return undefined;
    this.position = entered;
    return { shares: entered.shares, price: entered.entryPrice, commission: entered.commission };
  }

  exit(quantity: number, price: number, reason: number): Deal | undefined {
    const { dealer, position } = this;
    if (!position || dealer.isLocked(position)) return undefined;
    return this.dealt(position, price, () =>
      quantity === Infinity
        ? dealer.exit(position, price, reason)
        : dealer.scale(position, false, price, sizeOfShares(quantity)),
    );
  }

  /** The exit that a stop of the settings has made since the last fill, if any. */
  takeOutsideExit(): Deal | undefined {
    const { position } = this;
    if (!position || position.isOpen) return undefined;
    this.position = undefined;
    return { shares: Infinity, price: position.price, commission: position.exitCommission };
  }

  private refusalOf(isLong: boolean): Refusal | undefined {
    const { open, settings } = this.dealer.account;
    const most = (isLong ? settings.MaxOpenLong : settings.MaxOpenShort) || Infinity;
    if (open.length >= settings.MaxOpenPositions) return 'positions';
    if (open.filter((position) => position.isLong === isLong).length >= most) return 'side';
    return this.dealer.awaitsReEntry(this.instrument) ? 'reEntry' : undefined;
  }

  /** What a change to a position came to, after lots and limits. */
  private dealt(position: Position, price: number, change: () => void): Deal | undefined {
    const { shares, commission } = position;
    change();
    if (position.shares === shares) return undefined;
    if (!position.isOpen) this.position = undefined;
    return {
      shares: Math.abs(position.shares - shares),
      price: this.dealer.slipped(price, position.isLong === position.shares > shares),
      commission: position.commission - commission,
    };
  }
}
