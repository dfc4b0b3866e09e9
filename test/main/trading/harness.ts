import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openDatabase } from '#main/storage/database.ts';
import { WORKSTATION_DATABASE } from '#main/storage/databases.ts';
import { Secrets } from '#main/storage/secrets.ts';
import { Settings } from '#main/storage/settings.ts';
import { openTrading } from '#main/trading/trading.ts';
import { tradingCalls } from '#shared/contract/trading.ts';
import { Emitter } from '#shared/emitter.ts';
import { UserError } from '#shared/errors.ts';
import { defaultSymbolInfo } from '#shared/symbols.ts';
import { tempFolder } from '#test/support/temp-folder.ts';

export const settle = () => new Promise((resolve) => setImmediate(resolve));

/** Prices that move only when the test says so, on a clock that does likewise. */
export class HandMarket {
  now = Date.UTC(2026, 2, 2, 15);
  tickers = new Map();
  backfill = Promise.resolve();
  ticks = new Emitter();

  hasGap = false;
  hasFeed = () => true;
  follow = () => ({ ready: this.backfill, isBehind: () => this.hasGap, stop() {} });
  ticker = (symbol) => this.tickers.get(symbol);
  watchTicker = (symbol, listener) => this.ticks.on((ticker) => ticker.symbol === symbol && listener(ticker));

  async trade(symbol, last, more = {}) {
    this.tickers.set(symbol, { symbol, time: this.now, last, state: 'live', ...more });
    this.ticks.emit(this.tickers.get(symbol));
    await settle();
  }
}

/** Trading over a real database, with ACME at 100 in steps of one share and one cent. */
export function openPaperTrading({
  folder = tempFolder(),
  market = new HandMarket(),
  infos = {},
  drawn = new Map(),
  onSend = () => {},
} = {}) {
  if (!market.tickers.has('ACME')) market.trade('ACME', 100);
  const database = openDatabase(join(folder, 'workstation.db'), { ...WORKSTATION_DATABASE, durable: false });
  const settings = new Settings(database);
  const requireInfo = (name) => {
    const symbol = name.toUpperCase();
    if (!market.tickers.has(symbol)) throw new UserError(`There is no symbol ${name}.`);
    return { ...defaultSymbolInfo(symbol), lotSize: 1, tickSize: 0.01, ...infos[symbol] };
  };
  const alerts = [];
  const trading = openTrading({
    database,
    settings,
    secrets: new Secrets(database, undefined, {}),
    quotes: { requireInfo },
    markets: market,
    drawings: { line: (id) => drawn.get(id) },
    clock: () => market.now,
    raiseAlert: (alert) => alerts.push(alert),
    emit: () => {},
    onSend,
  });
  const call = async (name, input) => {
    const result = await trading.handlers[`trading.${name}`](
      tradingCalls[`trading.${name}`].input.parse(input),
    );
    await settle();
    return result;
  };
  const close = async () => {
    if (!database.open) return;
    await trading.close();
    database.close();
  };
  onTestFinished(close);

  const desk = () => trading.desks.get('paper');
  return {
    trading,
    database,
    drawn,
    market,
    alerts,
    call,
    desk,
    place: (side, quantity, more = {}) => call('place', { symbol: 'ACME', side, quantity, ...more }),
    price: (last, more) => market.trade('ACME', last, more),
    order: (id) => desk().book.order(id),
    open: () => desk().book.openOrders(),
    position: (source) =>
      desk()
        .valuation.positions()
        .find((view) => view.symbol === 'ACME' && view.source === source),
    configure: (changes) =>
      call('saveAccount', { isNew: false, account: { name: 'paper', kind: 'paper', ...changes } }),
    async wait(milliseconds) {
      market.now += milliseconds;
      trading.tick();
      await settle();
    },
    async restart() {
      await close();
      const next = openPaperTrading({ folder, market, infos, drawn });
      await next.wait(0);
      return next;
    },
  };
}
