import { messageOf } from '#shared/errors.ts';
import { type Clock, MINUTE } from '#shared/time.ts';
import { decimal, show } from '#shared/trading/decimal.ts';
import { isOpen, type Order, type Placement } from '#shared/trading/orders.ts';
import { type Broker, type OrderReport, Refusal } from '../../venues/brokers/broker.ts';
import { Backoff } from '../backoff.ts';
import { currentTicker, goingPrice, type Prices, usableTicker } from '../prices.ts';
import { bookReport } from '../reconciliation/reports.ts';
import type { Book } from '../records/book.ts';
import { reducesAccount } from './exposure.ts';
import { nextStep, type Step } from './next-step.ts';
import { finish } from './outcomes.ts';
import { brokerOrder, livePlacement, orderRef, venueType, withPlacement } from './placements.ts';

const MOST_CANCELS = 6;
const MOST_PASSES = 200;

export interface ExecutorDependencies {
  book: Book;
  broker: Broker;
  prices: Prices;
  clock: Clock;
  /** Whether the account has been reconciled, and so may trade. */
  isReady(): boolean;
  /** Why an entry that waited for its moment may not go out after all. */
  lateRefusal(order: Order): string | undefined;
  alarm(text: string, order?: Order): void;
  /** Something that the venue said may have gone unrecorded. */
  onLost(): void;
  /** An order is about to be journalled and sent. */
  onSend?(): void;
}

/** Takes each order's next step. Whatever goes to the broker is on the disk first, and goes once. */
export class Executor {
  /** The client ids of placements with a request under way. */
  readonly busy = new Set<string>();
  private readonly deps: ExecutorDependencies;
  private readonly sends: Backoff<number>;
  private readonly cancels: Backoff<string>;
  private isClosed = false;

  constructor(deps: ExecutorDependencies) {
    this.deps = deps;
    this.sends = new Backoff(deps.clock, 500);
    this.cancels = new Backoff(deps.clock, 500);
  }

  /** Makes a change and all that follows from it in one transaction, and then talks to the broker. */
  change<Result>(symbol: string, work: () => Result): Result {
    const effects: (() => unknown)[] = [];
    const claimed: string[] = [];
    let result: Result;
    try {
      result = this.deps.book.commit(() => {
        const value = work();
        this.plan(symbol, effects, claimed);
        return value;
      });
    } catch (error) {
      for (const clientId of claimed) this.busy.delete(clientId);
      throw error;
    }
    for (const effect of effects) effect();
    return result;
  }

  /** As `change`, where there is no caller to throw to. Reconciliation makes up for what is lost. */
  react(symbol: string, work: () => unknown = () => {}): void {
    if (this.isClosed) return;
    try {
      this.change(symbol, work);
    } catch (error) {
      this.deps.onLost();
      this.deps.alarm(`The orders in ${symbol} could not be brought up to date: ${messageOf(error)}`);
    }
  }

  /** Answers that come later are dropped; the next start looks those orders up. */
  close(): void {
    this.isClosed = true;
  }

  markUnknown(order: Order, placement: Placement, cause: string): void {
    const lost = withPlacement(order, { ...placement, lostAt: this.deps.clock() });
    this.deps.book.move({ ...order, ...lost }, 'lose', `${cause} Looking for it at the venue.`);
  }

  private plan(symbol: string, effects: (() => unknown)[], claimed: string[]): void {
    const { book, prices, clock, isReady } = this.deps;
    const situation = { book, ticker: currentTicker(prices, symbol), now: clock(), isReady: isReady() };
    for (let pass = 0, hasMoved = true; hasMoved; pass++) {
      if (pass > MOST_PASSES) throw new Error('They do not come to rest.');
      hasMoved = false;
      for (const { id } of book.openOrders(symbol)) {
        const order = book.order(id);
        const step = isOpen(order) ? nextStep(order, situation) : undefined;
        if (step && this.take(order, step, effects, claimed)) hasMoved = true;
      }
    }
  }

  private take(order: Order, step: Step, effects: (() => unknown)[], claimed: string[]): boolean {
    const { book, broker, clock, isReady, lateRefusal, alarm } = this.deps;
    const request = ({ clientId }: Placement, ask: () => Promise<void>) => {
      this.busy.add(clientId);
      claimed.push(clientId);
      effects.push(ask);
      return true;
    };

    if (step.do === 'update') {
      const saved = step.move
        ? book.move(step.order, step.move, step.text ?? '')
        : book.save(step.order, step.text);
      if (step.isAlarming) effects.push(() => alarm(step.text ?? '', saved));
      if (!isOpen(saved)) this.sends.clear(saved.id);
      return true;
    }
    if (step.do === 'send') {
      if (!isReady() || !this.sends.isDue(order.id)) return false;
      const refusal = lateRefusal(order);
      if (refusal) return this.take(order, finish(order, 'rejected', refusal), effects, claimed);
      this.deps.onSend?.();
      const placement: Placement = {
        clientId: broker.newClientId(),
        type: venueType(order),
        quantity: decimal(step.quantity),
        reduceOnly: reducesAccount(book, order, step.quantity),
        sentAt: clock(),
        filled: '0',
        reportedFilled: '0',
      };
      const text = `Journalled and sent: ${show(step.quantity)} under the client id ${placement.clientId}.`;
      const sent = book.move({ ...order, placements: [...order.placements, placement] }, 'send', text);
      return request(placement, () => this.send(sent, placement));
    }
    const placement = livePlacement(order);
    if (!placement || this.busy.has(placement.clientId) || !this.cancels.isDue(placement.clientId))
      return false;
    if (!isReady() && order.status !== 'cancelling') return false;
    if (!placement.isWithdrawn)
      book.save({ ...order, ...withPlacement(order, { ...placement, isWithdrawn: true }) });
    return request(placement, () => this.withdraw(order, placement));
  }

  private async send(order: Order, placement: Placement): Promise<void> {
    const { book, broker, prices } = this.deps;
    const ticker = usableTicker(prices, order.symbol);
    const referencePrice = ticker && decimal(goingPrice(ticker, order.side));
    await this.ask(
      order,
      placement,
      () => broker.place({ ...brokerOrder(order, placement), referencePrice }),
      (error, now, live) => {
        // The stream may have told of the order before the request failed.
        if (live.isAccepted) return;
        if (!(error instanceof Refusal))
          return this.markUnknown(now, live, `No clear answer: ${sentence(error)}`);
        if (error.isTemporary) this.sends.note(order.id);
        const outcome = error.isTemporary ? 'deferred' : 'rejected';
        book.save({ ...now, ...withPlacement(now, { ...live, outcome, reason: sentence(error) }) });
      },
    );
  }

  private async withdraw(order: Order, placement: Placement): Promise<void> {
    const { book, broker, alarm } = this.deps;
    const { clientId } = placement;
    const cancel = async (): Promise<OrderReport> => {
      // Even a good answer may not say how it ended. Then it is looked up, not cancelled again at once.
      this.cancels.note(clientId);
      const report = await broker.cancel(orderRef(order, placement));
      if (report.filled !== undefined && report.status !== 'open') this.cancels.clear(clientId);
      return report;
    };
    await this.ask(order, placement, cancel, (error, now, live) => {
      const wasHeard = !(error instanceof Refusal && error.isTemporary);
      if (live.outcome || !wasHeard || this.cancels.count(clientId) < MOST_CANCELS) return;
      const reason = `The venue would not cancel it: ${sentence(error)}`;
      const kept = { ...now, ...withPlacement(now, { ...live, isWithdrawn: false }), reason };
      alarm(reason, book.move({ ...kept, ending: undefined, change: undefined }, 'keep', reason));
      this.cancels.clear(clientId);
      this.cancels.note(clientId, MINUTE);
    });
  }

  private async ask(
    { id, symbol }: Order,
    { clientId }: Placement,
    request: () => Promise<OrderReport>,
    onFailure: (error: unknown, order: Order, placement: Placement) => void,
  ): Promise<void> {
    const { book } = this.deps;
    let record: () => void;
    try {
      const report = await request();
      record = () => bookReport(book, { ...report, symbol, clientId });
    } catch (error) {
      record = () => {
        const order = book.order(id);
        const live = livePlacement(order);
        if (live?.clientId === clientId) onFailure(error, order, live);
      };
    }
    this.busy.delete(clientId);
    this.react(symbol, record);
  }
}

function sentence(error: unknown): string {
  return messageOf(error).replace(/[^.]$/, '$&.');
}
