import type { RaiseAlert } from '#shared/alerts/alert.ts';
import { messageOf, UserError } from '#shared/errors.ts';
import { type Clock, SECOND } from '#shared/time.ts';
import { isExit } from '#shared/trading/buttons.ts';
import { big, show } from '#shared/trading/decimal.ts';
import { isDust } from '#shared/trading/instrument.ts';
import { type ArmedLine, type Arming, isActive, sourceOf } from '#shared/trading/lines.ts';
import { describeOrder, isOpen, type Order, type Origin } from '#shared/trading/orders.ts';
import type { Feed } from '../../venues/feed.ts';
import type { Drawings } from '../../workspace/drawings/drawings.ts';
import { Backoff } from '../backoff.ts';
import { checkRecipe, press } from '../commands/buttons.ts';
import { close } from '../commands/commands.ts';
import type { Desks } from '../desks.ts';
import { isImmediate } from '../execution/exposure.ts';
import { currentTicker, type Prices, PriceWatch } from '../prices.ts';
import { judge } from './crossing.ts';
import { CurrentBars } from './current-bars.ts';
import { nextOccurrence, sinceMidnight, windowHolds } from './day-times.ts';
import type { LineStore } from './line-store.ts';

const MOST_ARMED = 200;
const MOST_SQUARE_OFFS = 8;
const FIRING_KEY = 'cross';

export interface ArmedLinesDependencies {
  store: LineStore;
  desks: Desks;
  prices: Prices & Pick<Feed, 'follow'>;
  drawings: Pick<Drawings, 'line'>;
  clock: Clock;
  raiseAlert: RaiseAlert;
  onChange(): void;
}

/** Watches drawn lines, whether or not a chart shows them, and trades when the price crosses one. */
export class ArmedLines {
  private readonly deps: ArmedLinesDependencies;
  private readonly watch: PriceWatch;
  private readonly bars: CurrentBars;
  private readonly squareOffs: Backoff<number>;
  /** The lines with a request under way. */
  private readonly busy = new Set<number>();
  private isClosed = false;

  constructor(deps: ArmedLinesDependencies) {
    this.deps = deps;
    this.bars = new CurrentBars(deps.prices, deps.clock);
    this.squareOffs = new Backoff(deps.clock, SECOND);
    this.watch = new PriceWatch(deps.prices, (symbol) => {
      for (const line of deps.store.all())
        if (line.status === 'armed' && line.symbol === symbol) this.guarded(line, () => this.look(line));
    });
    deps.desks.halted.on(() => this.disarmAll());
  }

  /** Takes the place of whatever the drawing was armed with. */
  async arm(arming: Arming): Promise<ArmedLine> {
    const { store, desks, prices, clock } = this.deps;
    const desk = desks.get(arming.account);
    const drawn = this.deps.drawings.line(arming.drawingId, arming.line);
    if (!drawn) throw new UserError('Only a straight line that is still on its chart can be armed.');
    if (!prices.hasFeed(drawn.symbol))
      throw new UserError(`${drawn.symbol} has no live prices to cross a line.`);
    if (drawn.interval) {
      const { ready, stop } = prices.follow(drawn.symbol, drawn.interval);
      await ready.finally(stop);
    }
    if (drawn.priceAt(clock()) === undefined)
      throw new UserError('The line does not reach the present. Extend it to the right.');
    const { squareOff, until } = arming;
    if (squareOff && isExit(arming.action)) throw new UserError('An exit leaves nothing to square off.');
    if (squareOff && until && squareOff !== until && windowHolds(arming, sinceMidnight(squareOff)))
      throw new UserError(`The square-off at ${squareOff} comes before the window ends, at ${until}.`);
    const symbol = await desk.prepare(drawn.symbol);
    checkRecipe(desk, { ...arming, symbol });

    if (desks.haltedAt) throw new UserError('Trading is halted. Resume it to arm a line.');
    const armed = store.all().filter(({ status }) => status === 'armed');
    const replaced = armed.find(
      ({ drawingId, line }) => drawingId === arming.drawingId && line === arming.line,
    );
    if (replaced) store.remove(replaced.id);
    else if (armed.length >= MOST_ARMED)
      throw new UserError(`At most ${MOST_ARMED} lines can be armed at once.`);
    const account = desk.account.name;
    const line = store.add({
      ...arming,
      account,
      symbol,
      title: drawn.title,
      status: 'armed',
      armedAt: clock(),
    });
    this.followArmed();
    this.look(line, false);
    this.deps.onChange();
    return line;
  }

  /** An ended line is taken off the list instead. */
  disarm(id: number): void {
    const line = this.deps.store.get(id);
    if (!line) throw new UserError(`There is no line ${id}.`);
    if (this.busy.has(id)) throw new UserError(`Line ${id} is trading at this moment.`);
    if (isActive(line))
      this.end(line, 'disarmed', line.status === 'holding' ? 'Its square-off was called off.' : undefined);
    else this.deps.store.remove(id);
    this.deps.onChange();
  }

  forgetAccount(account: string): void {
    for (const line of this.deps.store.all()) if (line.account === account) this.deps.store.remove(line.id);
    this.deps.onChange();
  }

  tick(): void {
    const { store, desks, clock } = this.deps;
    if (desks.haltedAt !== undefined) this.disarmAll();
    const idle = store.all().filter((line) => isActive(line) && !this.busy.has(line.id));
    for (const line of idle) {
      this.guarded(line, () => {
        if (line.status === 'armed') this.look(line, false);
        else if (line.status === 'firing') this.recover(line);
        else if (clock() >= (line.squareOffAt ?? 0)) this.squareOff(line);
      });
    }
    this.followArmed();
  }

  close(): void {
    this.isClosed = true;
    this.watch.keep([]);
    this.bars.keep([]);
  }

  private disarmAll(): void {
    for (const line of this.deps.store.all().filter(isActive))
      this.end(line, 'disarmed', 'Disarmed by the kill switch.');
  }

  private followArmed(): void {
    const { store, drawings } = this.deps;
    const armed = store.all().filter(({ status }) => status === 'armed');
    const drawn = armed.flatMap(({ drawingId, line }) => drawings.line(drawingId, line) ?? []);
    this.bars.keep(drawn);
    for (const { symbol, interval } of this.bars.overdue(drawn)) {
      const text = `Its sloped lines cannot trade until the missing ${interval} bars have come.`;
      this.deps.raiseAlert({
        kind: 'order',
        severity: 'warning',
        source: 'Lines',
        symbol,
        text,
        notify: true,
      });
    }
    this.watch.keep(armed.map(({ symbol }) => symbol));
  }

  private look(line: ArmedLine, isNewPrice = true): void {
    const { desks, prices, clock } = this.deps;
    const drawn = this.deps.drawings.line(line.drawingId, line.line);
    if (drawn && !this.bars.has(drawn)) return;
    const level = drawn?.priceAt(clock());
    const last = currentTicker(prices, line.symbol)?.last;
    if (!drawn) this.end(line, 'disarmed', 'Its drawing was deleted.');
    else if (level === undefined) this.end(line, 'missed', 'The line ended without being crossed.', true);
    else if (last !== undefined && desks.get(line.account).link.state === 'ready') {
      const { seen, verdict } = judge(line, {
        last,
        level,
        revision: drawn.revision,
        now: clock(),
        isNewPrice,
      });
      if (seen) this.deps.store.save({ ...line, seen });
      if (verdict === 'fire') this.fire(line, last);
      if (verdict === 'missed')
        this.end(
          line,
          'missed',
          'The price crossed it while it could not be watched. Nothing was traded.',
          true,
        );
    }
  }

  /** That it has fired is on the disk before the order exists, so no crash can fire it twice. */
  private fire(line: ArmedLine, price: number): void {
    const { desks, clock } = this.deps;
    const squareOffAt = line.squareOff ? nextOccurrence(line.squareOff, line.timeZone, clock()) : undefined;
    const firing = this.change(line, { status: 'firing', squareOffAt, note: `Crossed at ${show(price)}.` });
    const { action, recipe } = line;
    this.request(
      firing,
      () => press(desks.get(line.account), { ...originOf(line), key: FIRING_KEY, action, recipe }),
      (orders) => this.fired(firing, orders),
      (error) => this.end(firing, 'failed', `${firing.note} ${messageOf(error)}`, true),
    );
  }

  private recover(line: ArmedLine): void {
    const { book } = this.deps.desks.get(line.account);
    const ids = book.journal.findKey(book.account, sourceOf(line), FIRING_KEY)?.orderIds;
    if (ids)
      this.fired(
        line,
        ids.map((id) => book.order(id)),
      );
    // An exit is still due: armed again from where it last saw the price, it fires at the next one.
    else if (isExit(line.action)) this.change(line, { status: 'armed', note: undefined });
    else this.end(line, 'missed', `${line.note} Tickwright stopped before it could trade.`, true);
  }

  private fired(line: ArmedLine, orders: Order[]): void {
    const [first] = orders;
    const hasFailed = orders.every((order) => !isOpen(order) && order.filled === '0');
    const parts = orders.length > 1 ? `, first of ${orders.length}` : '';
    const note = `${line.note} ${describeOrder(first)}${parts}: ${first.reason ?? `${first.status}.`}`;
    this.end(line, hasFailed ? 'failed' : line.squareOffAt ? 'holding' : 'done', note, true);
  }

  /** The line's stops stay until its position is gone, which cancels them. */
  private squareOff(line: ArmedLine): void {
    const desk = this.deps.desks.get(line.account);
    if (desk.link.state !== 'ready' || !this.squareOffs.isDue(line.id)) return;
    const origin = originOf(line);
    const own = desk.book.openOrders(line.symbol).filter(({ source }) => source === origin.source);
    if (own.some(isImmediate)) return;
    const held = big(desk.book.position(origin).quantity);
    const { instrument, ticker } = desk.admission.market(line.symbol);
    const tries = this.squareOffs.count(line.id);
    if (held.eq(0) || isDust(instrument, held, ticker?.last)) {
      this.end(line, 'done', tries > 0 ? 'Squared off.' : 'Nothing was left to square off.', tries > 0);
    } else if (tries >= MOST_SQUARE_OFFS) {
      this.end(line, 'failed', `The square-off failed, and ${show(held)} is still held. ${line.note}`, true);
    } else {
      this.squareOffs.note(line.id);
      this.request(
        line,
        () => close(desk, origin),
        ([order]) => order.reason && this.change(line, { note: order.reason }),
        (error) => this.change(line, { note: messageOf(error) }),
      );
    }
  }

  /** An answer that comes after the line was disarmed leaves it so. */
  private request(
    { id, status }: ArmedLine,
    ask: () => Promise<Order[]>,
    onAnswer: (orders: Order[]) => unknown,
    onFailure: (error: unknown) => unknown,
  ): void {
    const settle = (work: () => unknown) => {
      this.busy.delete(id);
      const line = this.isClosed ? undefined : this.deps.store.get(id);
      if (line?.status === status) this.guarded(line, work);
    };
    this.busy.add(id);
    ask().then(
      (orders) => settle(() => onAnswer(orders)),
      (error) => settle(() => onFailure(error)),
    );
  }

  /** One line's fault must not stop the others, nor the feed that called. */
  private guarded(line: ArmedLine, work: () => unknown): void {
    try {
      work();
    } catch (error) {
      this.end(line, 'failed', messageOf(error), true);
    }
  }

  private change(line: ArmedLine, changes: Partial<ArmedLine>): ArmedLine {
    const changed = { ...line, ...changes };
    this.deps.store.save(changed);
    this.deps.onChange();
    return changed;
  }

  private end(line: ArmedLine, status: ArmedLine['status'], note: string | undefined, isNews = false): void {
    this.change(line, { status, note });
    this.squareOffs.clear(line.id);
    if (!isNews) return;
    this.deps.raiseAlert({
      kind: 'order',
      severity: status === 'failed' ? 'error' : status === 'missed' ? 'warning' : 'info',
      source: line.account,
      symbol: line.symbol,
      text: `Line ${line.id} (${line.action}): ${note}`,
      notify: true,
    });
  }
}

/** An exit line closes the account's position, whoever opened it. An entry's stops and square-off touch only its own. */
function originOf(line: ArmedLine): Origin {
  const { account, symbol, action } = line;
  return { account, symbol, source: sourceOf(line), scope: isExit(action) ? 'account' : 'source' };
}
