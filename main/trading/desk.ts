import type { RaiseAlert } from '#shared/alerts/alert.ts';
import { Emitter } from '#shared/emitter.ts';
import { UserError } from '#shared/errors.ts';
import { type Clock, MINUTE, SECOND } from '#shared/time.ts';
import type { Account } from '#shared/trading/accounts.ts';
import { big } from '#shared/trading/decimal.ts';
import {
  describeOrder,
  isOpen,
  type Order,
  type OrderChange,
  type OrderPlan,
  type Origin,
} from '#shared/trading/orders.ts';
import { LOST_IN_RESTORE } from '../storage/backups/since-backup.ts';
import type { Settings } from '../storage/settings.ts';
import type { Broker, BrokerEvent } from '../venues/brokers/broker.ts';
import { Admission, RefusedOrder } from './admission/admission.ts';
import { Executor } from './execution/executor.ts';
import { isImmediate } from './execution/exposure.ts';
import { livePlacement } from './execution/placements.ts';
import { currentTicker, type Prices, PriceWatch } from './prices.ts';
import { Link } from './reconciliation/link.ts';
import { lacksFills } from './reconciliation/reconcile.ts';
import { Reconciler } from './reconciliation/reconciler.ts';
import { bookFill, bookReport } from './reconciliation/reports.ts';
import { Book, isIdle } from './records/book.ts';
import type { OrderJournal } from './records/journal.ts';
import { Valuation } from './records/valuation.ts';

/** How long a caller waits for the venue's answer. The order itself is followed for as long as it takes. */
const PATIENCE = 15 * SECOND;

export interface DeskDependencies {
  account: Account;
  journal: OrderJournal;
  settings: Pick<Settings, 'get' | 'set'>;
  prices: Prices;
  clock: Clock;
  openBroker(book: Book, account: () => Account): Broker;
  isHalted(): boolean;
  raiseAlert: RaiseAlert;
  onSend?(): void;
}

/** The order path of one account. It has no timer of its own, so it also runs on a simulated clock. */
export class Desk {
  /** Something that the overview shows may have changed. */
  readonly changes = new Emitter<void>();
  readonly book: Book;
  readonly broker: Broker;
  readonly link: Link;
  readonly executor: Executor;
  readonly reconciler: Reconciler;
  readonly valuation: Valuation;
  readonly admission: Admission;
  /** Its limits and costs can be replaced while it runs. */
  account: Account;
  private readonly deps: DeskDependencies;
  private readonly watch: PriceWatch;
  private readonly alarms = new Map<string, number>();
  private readonly awaited = new Set<number>();
  private balancesDueAt: number | undefined;
  private isClosed = false;

  constructor(deps: DeskDependencies) {
    const { prices, clock, onSend } = deps;
    const account = () => this.account;
    const alarm = (text: string, order?: Order) => this.alarm(text, order);
    this.deps = deps;
    this.account = deps.account;
    const book = new Book(deps.account.name, deps.journal, clock);
    const broker = deps.openBroker(book, account);
    this.book = book;
    this.broker = broker;
    this.valuation = new Valuation({ ...deps, account, book });
    this.admission = new Admission({ ...deps, account, book, valuation: this.valuation });
    const isReady = () => this.link.state === 'ready';
    const lateRefusal = (order: Order) => this.admission.lateRefusal(order);
    const onLost = () => this.link.soon();
    const executor = new Executor({
      book,
      broker,
      prices,
      clock,
      alarm,
      isReady,
      lateRefusal,
      onLost,
      onSend,
    });
    this.executor = executor;
    const onMissedFill = () => this.link.distrustStream();
    this.reconciler = new Reconciler({ book, broker, executor, prices, clock, alarm, onMissedFill });
    const reconcile = () => this.reconciler.reconcile();
    this.link = new Link({
      account: book.account,
      broker,
      clock,
      reconcile,
      onChange: () => this.linkChanged(),
    });
    this.watch = new PriceWatch(prices, (symbol) => {
      if (book.openOrders(symbol).length > 0) executor.react(symbol);
      this.changes.emit();
    });

    broker.events.on((event) => this.hear(event));
    book.committed.on(({ orders }) => {
      for (const order of orders) if (!isOpen(order)) this.reconciler.forget(order);
      this.balancesDueAt ??= clock() + SECOND;
      this.changes.emit();
    });
    for (const order of book.openOrders()) {
      const placement = livePlacement(order);
      if (placement && order.status === 'sending')
        executor.markUnknown(order, placement, 'Tickwright stopped before the answer came.');
    }
  }

  /** Reconciles if need be, and learns the symbol's rules and price. Gives the symbol as the venue spells it. */
  async prepare(name: string): Promise<string> {
    const { prices } = this.deps;
    await this.link.ready();
    const { symbol } = (await this.reconciler.follow(name)).instrument;
    // Without a price an entry is refused by the risk check, and an exit needs none.
    if (!currentTicker(prices, symbol)) await prices.freshTicker?.(symbol).catch(() => {});
    return symbol;
  }

  /**
   * The way in for every order. `plan` runs in one step with the risk check and the journal's write, so what it
   * reads of positions and orders cannot change under it. `request` is what a repeat of the key must equal.
   */
  async submit(from: Origin, request: unknown, plan: (origin: Origin) => OrderPlan[]): Promise<Order[]> {
    const { book } = this;
    const earlier = this.repeated(from, request);
    if (earlier) return this.answers(earlier);
    const origin = { ...from, symbol: await this.prepare(from.symbol) };
    this.valuation.startOfDay();
    try {
      const ids = this.executor.change(origin.symbol, () => {
        const raced = this.repeated(from, request);
        if (raced) return raced;
        const admitted = this.admission.admit(origin, plan(origin)).map(({ id }) => id);
        if (from.key)
          book.journal.saveKey(book.account, from.source, from.key, JSON.stringify(request), admitted);
        return admitted;
      });
      if (book.openOrders(origin.symbol).length > 0) this.watch.add(origin.symbol);
      return await this.answers(ids);
    } catch (error) {
      // A runaway program must not fill the disk with its own refusals.
      if (error instanceof RefusedOrder && error.rule !== 'order rate')
        this.admission.recordRefusal(origin, error);
      throw error;
    }
  }

  /** The orders of an earlier request with this key. */
  repeated({ source, key }: Origin, request: unknown): number[] | undefined {
    const earlier = key === undefined ? undefined : this.book.journal.findKey(this.book.account, source, key);
    if (!earlier || earlier.request === JSON.stringify(request)) return earlier?.orderIds;
    if (earlier.request === LOST_IN_RESTORE)
      throw new UserError(
        `The key "${key}" was used after the backup that has been restored, so it is not traded again.`,
      );
    throw new UserError(`The key "${key}" was already used for a different request.`);
  }

  /** Throws if the order stays as it was. */
  async modify(id: number, wanted: OrderChange): Promise<Order> {
    const { book } = this;
    const symbol = await this.prepare(book.order(id).symbol);
    const change = this.executor.change(symbol, () => {
      const order = book.order(id);
      const checked = this.admission.checkChange(order, wanted);
      book.save(
        { ...order, change: checked, reason: undefined },
        `Change asked for: ${describeOrder({ ...order, ...checked })}.`,
      );
      for (const exit of book.openOrders(symbol)) {
        // An exit that the user made smaller than its entry stays so.
        const isOutgrown =
          big(exit.quantity).gte(order.quantity) && big(checked.quantity ?? 0).gt(exit.quantity);
        if (exit.parentId === id && exit.protectsParent && isOutgrown)
          book.save({ ...exit, quantity: checked.quantity ?? exit.quantity });
      }
      return checked;
    });
    const [order] = await this.answers([id]);
    if (order.reason) throw new UserError(order.reason);
    const isMade = Object.entries(change).every(
      ([name, value]) => order[name as keyof OrderChange] === value,
    );
    if (!isMade && !isOpen(order) && order.type !== 'trailingStop') {
      throw new UserError(`Order ${id} was ${order.status} before it could be changed.`);
    }
    return order;
  }

  /** Gives the orders as they ended, which may be filled. The wish is kept even if the venue is out of reach. */
  async cancel(ids: number[], reason = 'Cancelled on request.'): Promise<Order[]> {
    const { book } = this;
    const orders = ids.map((id) => book.order(id));
    for (const symbol of new Set(orders.map((order) => order.symbol))) {
      this.executor.change(symbol, () => {
        for (const order of book.openOrders(symbol)) {
          if (ids.includes(order.id) && !order.ending)
            book.save({ ...order, ending: { status: 'cancelled', reason } });
        }
      });
    }
    if (this.link.state !== 'ready') await this.link.run();
    return this.link.state === 'offline' ? ids.map((id) => book.order(id)) : this.answers(ids);
  }

  /** Does whatever has fallen due by the clock. */
  tick(): void {
    const { book, reconciler } = this;
    this.link.tick();
    this.watch.keep([...book.holdings].filter(([, holding]) => !isIdle(holding)).map(([symbol]) => symbol));
    this.valuation.startOfDay();
    this.follow();
    if (
      this.link.state === 'ready' &&
      this.deps.clock() >= (this.balancesDueAt ?? Number.POSITIVE_INFINITY)
    ) {
      this.balancesDueAt = undefined;
      reconciler.readBalances().then(
        () => this.changes.emit(),
        () => this.link.soon(),
      );
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.executor.close();
    this.book.close();
    this.watch.keep([]);
    await this.broker.close();
  }

  private follow(): void {
    for (const [symbol, { orders }] of this.book.holdings) if (orders.size > 0) this.executor.react(symbol);
    this.reconciler.chase();
  }

  /** Resolves once the venue has answered for each order, or after a while in any case. */
  private async answers(ids: number[]): Promise<Order[]> {
    const orders = () => ids.map((id) => this.book.order(id));
    // Without a client id there is nothing to look up, so only the user can answer.
    const isDone = (order: Order) =>
      isAnswered(order) || (order.status === 'unknown' && this.broker.listOrders !== undefined);
    if (orders().every(isDone)) return orders();
    for (const id of ids) this.awaited.add(id);
    const deadline = performance.now() + PATIENCE;
    return new Promise((resolve) => {
      let latest = orders();
      const check = () => {
        if (!this.isClosed) latest = orders();
        if (!this.isClosed && !latest.every(isDone) && performance.now() < deadline) return;
        clearInterval(timer);
        stop();
        // The alarm for a refusal comes right after its commit, and this caller needs none.
        queueMicrotask(() => ids.map((id) => this.awaited.delete(id)));
        resolve(latest);
      };
      const stop = this.book.committed.on(check);
      // A command that runs once has nobody else to tick for it.
      const timer = setInterval(() => {
        if (!this.isClosed && this.link.state === 'reconciling') void this.link.run();
        if (!this.isClosed) this.follow();
        check();
      }, 100);
    });
  }

  private hear(event: BrokerEvent): void {
    const { book, executor, link } = this;
    if (event.kind === 'gap') link.gap();
    if (event.kind === 'gap' || this.isClosed) return;
    const { symbol } = event.kind === 'fill' ? event.fill : event.report;
    let isOurs = false;
    if (book.holdings.has(symbol)) {
      executor.react(symbol, () => {
        isOurs =
          event.kind === 'fill'
            ? bookFill(book, event.fill, false) !== 'unclaimed'
            : bookReport(book, event.report);
      });
    }
    // Something was done by hand at the venue. If its symbol is not for this account, it is none of our business.
    if (!isOurs)
      this.reconciler.follow(symbol, this.deps.clock() - 5 * SECOND).then(
        () => link.soon(),
        () => {},
      );
  }

  private linkChanged(): void {
    if (this.isClosed) return;
    if (this.link.state === 'ready') this.follow();
    if (this.link.state === 'offline') this.alarm(`The account is offline. ${this.link.problem}`);
    this.changes.emit();
  }

  private alarm(cause: string, order?: Order): void {
    if (this.isClosed || (order && this.awaited.has(order.id))) return;
    const text = order ? `Order ${order.id} (${describeOrder(order)}): ${cause}` : cause;
    const now = this.deps.clock();
    for (const [said, time] of this.alarms) if (now - time > 30 * MINUTE) this.alarms.delete(said);
    if (this.alarms.has(text)) return;
    this.alarms.set(text, now);
    this.deps.raiseAlert({
      kind: 'order',
      severity: 'warning',
      source: this.book.account,
      text,
      symbol: order?.symbol,
      notify: true,
    });
  }
}

function isAnswered(order: Order): boolean {
  if (!isOpen(order)) return true;
  if (order.ending || order.change) return false;
  const placement = livePlacement(order);
  if (order.status !== 'working' || !placement) return order.status === 'held' || order.status === 'waiting';
  return !lacksFills(placement) && !(isImmediate(order) && order.filled === '0' && !placement.opensAt);
}
