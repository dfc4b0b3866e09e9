import type { RaiseAlert } from '#shared/alerts/alert.ts';
import type { Emit, Service } from '#shared/contract/declare.ts';
import type { tradingCalls, tradingEvents } from '#shared/contract/trading.ts';
import { messageOf, UserError } from '#shared/errors.ts';
import type { Clock } from '#shared/time.ts';
import type { Account } from '#shared/trading/accounts.ts';
import { isOpen } from '#shared/trading/orders.ts';
import type { Quotes } from '../quotes/quotes.ts';
import type { Database } from '../storage/database.ts';
import type { Secrets } from '../storage/secrets.ts';
import type { Settings } from '../storage/settings.ts';
import { AlpacaBroker } from '../venues/brokers/alpaca/alpaca-broker.ts';
import type { Broker } from '../venues/brokers/broker.ts';
import { CcxtBroker } from '../venues/brokers/ccxt/ccxt-broker.ts';
import { PerpetualBroker } from '../venues/brokers/ccxt/perpetual-broker.ts';
import { OpenAlgoBroker } from '../venues/brokers/openalgo/openalgo-broker.ts';
import type { Markets } from '../venues/markets.ts';
import type { Drawings } from '../workspace/drawings/drawings.ts';
import { accountHandlers } from './accounts/account-calls.ts';
import { AccountStore } from './accounts/account-store.ts';
import { overview, streamOverview } from './accounts/overview.ts';
import { press } from './commands/buttons.ts';
import { close, place, reverse, split, target } from './commands/commands.ts';
import { basket, cancelAll, closeAll, combine, matches, pullKillSwitch } from './commands/sweeps.ts';
import { Desks } from './desks.ts';
import { ArmedLines } from './lines/armed-lines.ts';
import { LineStore } from './lines/line-store.ts';
import { openPaperBroker } from './paper/open-paper-broker.ts';
import { paperInstrument } from './paper/paper-instrument.ts';
import { candidates, dismissUnknown, identifyUnknown } from './reconciliation/unknown-orders.ts';
import type { Book } from './records/book.ts';
import { Journal } from './records/journal.ts';

export interface TradingDependencies {
  database: Database;
  settings: Settings;
  secrets: Secrets;
  quotes: Quotes;
  markets: Markets;
  drawings: Drawings;
  clock: Clock;
  raiseAlert: RaiseAlert;
  emit: Emit<typeof tradingEvents>;
  /** An order is about to go out. */
  onSend?(): void;
}

export interface Trading extends Service<typeof tradingCalls> {
  /** For runners and the API: each account's order path, its activity, and the kill switch. */
  desks: Desks;
  accounts: AccountStore;
  /** Does whatever has fallen due by the clock. `start` has it called five times a second. */
  tick(): void;
}

const TICK = 200;

export function openTrading(deps: TradingDependencies): Trading {
  const { database, settings, secrets, quotes, markets, drawings, clock, raiseAlert, emit, onSend } = deps;
  const journal = new Journal(database);
  const accounts = new AccountStore(database, secrets);

  function openBroker(book: Book, current: () => Account): Broker {
    const account = current();
    const credentials = () => accounts.credentials(account.name);
    if (account.kind === 'alpaca') return new AlpacaBroker({ account, credentials, clock });
    if (account.kind === 'openalgo') return new OpenAlgoBroker({ account, credentials, clock });
    if (account.kind === 'exchange') {
      markets.ensureVenue(account.venue);
      const Kind = account.market === 'spot' ? CcxtBroker : PerpetualBroker;
      return new Kind({ account, gateway: markets.gateway, credentials, clock });
    }
    return openPaperBroker(book, {
      settings: () => (current() as typeof account).paper,
      instrument: (symbol) => paperInstrument(quotes.requireInfo(symbol), current().currency),
      prices: markets,
      clock,
    });
  }
  const desks = new Desks({
    accounts,
    journal,
    settings,
    prices: markets,
    clock,
    openBroker,
    raiseAlert,
    onSend,
  });
  desks.activity.on((activity) => emit('trading.activity', activity));

  const lineStore = new LineStore(database);
  const lines = new ArmedLines({
    ...{ store: lineStore, desks, prices: markets, drawings, clock, raiseAlert },
    onChange: () => emit('trading.linesChanged', {}),
  });

  const chosen = (account: string | undefined) =>
    account === undefined ? desks.all() : [desks.get(account)];
  /** A list is as fresh as the venue allows. One that is out of reach leaves it as last known. */
  const refresh = (account: string | undefined) =>
    timer ? chosen(account) : Promise.all(chosen(account).map(({ link }) => link.run()));
  const readOverview = () => overview(desks, accounts, secrets);
  let timer: NodeJS.Timeout | undefined;
  let lastFailure = '';

  function tick(): void {
    const parts = [
      ...desks.all().map((desk) => [desk.account.name, desk] as const),
      ['lines', lines] as const,
    ];
    for (const [source, part] of parts) {
      try {
        part.tick();
      } catch (error) {
        if (lastFailure === messageOf(error)) continue;
        lastFailure = messageOf(error);
        raiseAlert({ kind: 'order', severity: 'error', source, text: lastFailure });
      }
    }
  }

  return {
    desks,
    accounts,
    tick,
    handlers: {
      'trading.place': (request) => place(desks.get(request.account), request),
      'trading.split': (request) => split(desks.get(request.account), request),
      'trading.basket': ({ orders }) => basket(desks, orders),
      'trading.target': (request) => target(desks.get(request.account), request),
      'trading.press': (request) => press(desks.get(request.account), request),
      'trading.close': (request) => close(desks.get(request.account), request),
      'trading.reverse': (request) => reverse(desks.get(request.account), request),
      'trading.closeAll': ({ account, source }) => closeAll(desks.get(account), source),
      'trading.modify': ({ id, ...change }) => desks.ofOrder(id).modify(id, change),
      async 'trading.cancel'({ id }) {
        const desk = desks.ofOrder(id);
        const before = desk.book.order(id);
        if (!isOpen(before)) throw new UserError(`Order ${id} is already ${before.status}.`);
        return (await desk.cancel([id]))[0];
      },
      'trading.cancelAll': async (filter) =>
        combine(await Promise.all(chosen(filter.account).map((desk) => cancelAll(desk, filter)))),
      'trading.dismissUnknown': ({ id }) => dismissUnknown(desks.ofOrder(id), id),
      'trading.candidates': ({ id }) => candidates(desks.ofOrder(id), id),
      'trading.identifyUnknown': ({ id, venueId }) => identifyUnknown(desks.ofOrder(id), id, venueId),
      'trading.halt': ({ flatten }) => pullKillSwitch(desks, flatten),
      'trading.resume': () => desks.setHalted(false),

      async 'trading.orders'({ open, limit, ...filter }) {
        await refresh(filter.account);
        return journal.orders(filter, open, limit);
      },
      'trading.order': ({ id }) => journal.order(id) ?? null,
      'trading.timeline': ({ id }) => desks.ofOrder(id).book.journal.timeline(id),
      async 'trading.fills'({ limit, ...filter }) {
        await refresh(filter.account);
        return journal.fills(filter, limit);
      },
      async 'trading.positions'({ bySource, closed, ...filter }) {
        await refresh(filter.account);
        const wantsShares = bySource || filter.source !== undefined;
        return chosen(filter.account)
          .flatMap((desk) => desk.valuation.positions())
          .filter((view) => wantsShares === (view.source !== undefined) && matches(view, filter))
          .filter((view) => closed || view.quantity !== '0');
      },
      async 'trading.overview'() {
        await refresh(undefined);
        return readOverview();
      },
      'trading.watch': (_, context) => streamOverview(desks, readOverview, context),
      'trading.instrument': async ({ account, symbol }) => {
        const { link, broker } = desks.get(account);
        await link.ready();
        return broker.instrument(symbol);
      },
      'trading.armLine': (arming) => lines.arm(arming),
      'trading.disarmLine': ({ id }) => lines.disarm(id),
      'trading.lines': () => lineStore.all(),
      ...accountHandlers({
        desks,
        secrets,
        onCleared(account) {
          lines.forgetAccount(account);
          emit('trading.cleared', { account });
        },
      }),
    },
    start() {
      timer = setInterval(tick, TICK);
      tick();
    },
    async close() {
      clearInterval(timer);
      lines.close();
      await desks.close();
    },
  };
}
