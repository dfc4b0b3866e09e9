import { z } from 'zod';
import type { RaiseAlert } from '#shared/alerts/alert.ts';
import { Emitter } from '#shared/emitter.ts';
import { UserError } from '#shared/errors.ts';
import type { Clock } from '#shared/time.ts';
import {
  type Account,
  accountMode,
  type Credentials,
  DEFAULT_ACCOUNT,
  keyVariable,
} from '#shared/trading/accounts.ts';
import { venueId } from '#shared/venues.ts';
import type { Settings } from '../storage/settings.ts';
import type { Broker } from '../venues/brokers/broker.ts';
import type { AccountStore } from './accounts/account-store.ts';
import { Desk } from './desk.ts';
import type { Prices } from './prices.ts';
import type { Activity, Book } from './records/book.ts';
import { dayStartKey } from './records/day-start.ts';
import type { Journal } from './records/journal.ts';

export const HALTED_AT = 'trading.haltedAt';

export interface DesksDependencies {
  accounts: AccountStore;
  journal: Journal;
  settings: Settings;
  prices: Prices;
  clock: Clock;
  openBroker(book: Book, account: () => Account): Broker;
  raiseAlert: RaiseAlert;
  onSend?(): void;
}

/** A desk for each account, and the kill switch over them all. */
export class Desks {
  readonly activity = new Emitter<Activity>();
  readonly changes = new Emitter<void>();
  /** Fires when the kill switch is pulled. Whatever trades by itself must stop. */
  readonly halted = new Emitter<void>();
  haltedAt: number | undefined;
  private readonly deps: DesksDependencies;
  private desks: Map<string, Desk> | undefined;

  constructor(deps: DesksDependencies) {
    this.deps = deps;
    this.haltedAt = deps.settings.get(HALTED_AT, z.number());
  }

  all(): Desk[] {
    return [...this.opened().values()];
  }

  get(name: string): Desk {
    const desk = this.opened().get(name.toLowerCase());
    if (desk) return desk;
    const names = this.all().map(({ account }) => account.name);
    throw new UserError(`There is no account "${name}". The accounts are: ${names.join(', ')}.`);
  }

  ofOrder(id: number): Desk {
    const order = this.deps.journal.order(id);
    if (!order) throw new UserError(`There is no order ${id}.`);
    return this.get(order.account);
  }

  setHalted(isHalted: boolean): void {
    if (!isHalted) this.deps.settings.set(HALTED_AT, undefined);
    this.haltedAt = isHalted ? (this.haltedAt ?? this.deps.clock()) : undefined;
    this.changes.emit();
    if (!isHalted) return;
    // A halt holds for this run even if the disk will not take it.
    try {
      this.deps.settings.set(HALTED_AT, this.haltedAt);
    } finally {
      this.halted.emit();
    }
  }

  add(account: Account, credentials: Credentials | undefined): void {
    // Names that differ only in punctuation would read the same environment variables.
    const variable = keyVariable(account.name, 'secret');
    const twin = this.all().find((desk) => keyVariable(desk.account.name, 'secret') === variable);
    if (twin) throw new UserError(`There is already an account named ${twin.account.name}.`);
    this.deps.accounts.save(account, credentials);
    this.open(account);
  }

  async update(changed: Account, credentials: Credentials | undefined): Promise<void> {
    const desk = this.get(changed.name);
    const account = { ...changed, name: desk.account.name };
    if (identity(account) !== identity(desk.account)) {
      throw new UserError(
        "An account's exchange, market and mode cannot change, as its history belongs to them. Add another account.",
      );
    }
    const hasKeys = Object.values(credentials ?? {}).some(Boolean);
    const isMoved = address(account) !== address(desk.account);
    if (isMoved && !hasKeys && this.deps.accounts.keySource(account.name) !== 'none') {
      throw new UserError('Saved keys are never sent to a new address. Enter them again along with it.');
    }
    this.deps.accounts.save(account, credentials);
    desk.account = account;
    if (hasKeys || isMoved) await this.reopen(desk);
    this.changes.emit();
  }

  async remove(name: string): Promise<void> {
    const desk = this.get(name);
    const { account } = desk;
    if (account.name === DEFAULT_ACCOUNT)
      throw new UserError('The paper account cannot be removed, only reset.');
    if (account.kind !== 'paper' && desk.book.openOrders().length > 0 && desk.link.state !== 'offline') {
      throw new UserError(`${account.name} has open orders. Cancel them first.`);
    }
    this.opened().delete(account.name.toLowerCase());
    await desk.close();
    this.deps.accounts.remove(account.name);
    this.deps.settings.set(dayStartKey(account.name), undefined);
    this.changes.emit();
  }

  async reset(name: string): Promise<void> {
    const desk = this.get(name);
    if (desk.account.kind !== 'paper') throw new UserError('Only a paper account can be reset.');
    await this.reopen(desk, () => {
      this.deps.journal.erase(desk.account.name);
      this.deps.settings.set(dayStartKey(desk.account.name), undefined);
    });
  }

  async close(): Promise<void> {
    await Promise.all([...(this.desks?.values() ?? [])].map((desk) => desk.close()));
  }

  private async reopen(desk: Desk, between?: () => void): Promise<void> {
    const closed = desk.close();
    between?.();
    this.open(desk.account);
    await closed;
  }

  /** Opened at first use, so that a command which does not trade leaves the journal alone. */
  private opened(): Map<string, Desk> {
    if (this.desks) return this.desks;
    this.desks = new Map();
    for (const account of this.deps.accounts.all()) this.open(account);
    return this.desks;
  }

  private open(account: Account): void {
    const desk = new Desk({ ...this.deps, account, isHalted: () => this.haltedAt !== undefined });
    desk.book.committed.on((activity) => this.activity.emit(activity));
    desk.changes.on(() => this.changes.emit());
    this.opened().set(account.name.toLowerCase(), desk);
    this.changes.emit();
  }
}

function identity(account: Account): string {
  if (account.kind === 'exchange') return `${venueId(account.venue)} ${account.market}`;
  return `${account.kind} ${accountMode(account)} ${account.kind === 'openalgo' ? account.product : ''}`;
}

function address(account: Account): string {
  if (account.kind === 'paper') return '';
  const place: { address?: string; streamAddress?: string } =
    account.kind === 'exchange' ? account.venue : account;
  return `${place.address} ${place.streamAddress}`;
}
