import { expect, test, vi } from 'vitest';
import { smartOrder } from '#main/hosts/api/openalgo/smart-order.ts';
import { IN_SESSION, openStockAccount } from '#test/main/venues/brokers/stock-harness.ts';
import { startAlpaca } from '#test/support/loopback-brokers/alpaca.ts';
import { rest } from '#test/support/loopback-exchange/trading/engine.ts';

vi.setConfig({ testTimeout: 120_000 });

const MARKET = { side: 'buy', quantity: '1', type: 'market' };
const LIMIT = { side: 'buy', quantity: '1', type: 'limit', limitPrice: '95' };

async function openClosedMarket() {
  const stocks = [{ symbol: 'ACME', name: 'Acme', exchange: 'NYSE', price: 100 }];
  const { server, symbol, trade, place } = await openStockAccount(startAlpaca, IN_SESSION.alpaca, { stocks });
  server.isOpen = false;
  const session = { call: (name, input) => trade(name.replace('trading.', ''), input) };
  return {
    place,
    want: (position, terms) => smartOrder({ account: 'main', symbol }, terms, position, session),
    working: () =>
      server.engine.working().map((order) => `${order.terms.side} ${rest(order)} ${order.terms.type}`),
  };
}

test('a smart limit takes back the smart order that waits for the open, and does not trade against it', async () => {
  const { want, working } = await openClosedMarket();
  await want('10', MARKET);
  expect(working()).toEqual(['buy 10 market']);
  await want('4', LIMIT);
  expect(working()).toEqual(['buy 4 limit']);
});

test("a smart limit leaves the user's own waiting order alone, and says what it waits for", async () => {
  const { want, working, place } = await openClosedMarket();
  const { id } = await place('buy', '10');
  await expect(want('4', LIMIT)).rejects.toThrow(`The position is not certain until order ${id} has ended.`);
  expect(working()).toEqual(['buy 10 market']);
});
