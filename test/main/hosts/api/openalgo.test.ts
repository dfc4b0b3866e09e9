import { setTimeout as sleep } from 'node:timers/promises';
import OpenAlgo from 'openalgo';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DAY } from '#shared/time.ts';
import { startLoopbackExchange } from '#test/support/loopback-exchange/exchange.ts';
import { replies } from '#test/support/loopback-exchange/replies.ts';
import { addSpotTrading } from '#test/support/loopback-exchange/trading/spot.ts';
import { RUNNING_TIME, servedApi } from './harness.ts';

// The client's HTTP library would send loopback requests to a proxy.
vi.stubEnv('no_proxy', '*');

const ACME = { symbol: 'ACME', exchange: 'NSE' };

async function served() {
  const api = await servedApi();
  const apikey = await api.makeKey('script');
  const post = async (route, fields = {}, host = api) =>
    (await host.send('POST', `/api/v1/${route}`, { body: { apikey, ...fields } })).body;
  const smart = (position_size, more = {}) =>
    post('placesmartorder', {
      ...ACME,
      strategy: 's',
      action: 'BUY',
      quantity: '0',
      position_size: String(position_size),
      ...more,
    });
  const trades = async () =>
    (await api.call('trading.fills', {})).reverse().map(({ side, quantity }) => `${side} ${quantity}`);
  return { api, apikey, post, smart, trades };
}

test('a long position can be written with its sign', async () => {
  const { smart, trades } = await served();
  expect(await smart('+5')).toMatchObject({ status: 'success' });
  expect(await smart('+-5')).toMatchObject({ status: 'error' });
  expect(await trades()).toEqual(['buy 5']);
});

test('the openalgo npm client works with a change of host and key', async () => {
  const { api, apikey } = await served();
  const client = new OpenAlgo(apikey, api.address);
  const infy = { symbol: 'INFY', exchange: 'NSE', action: 'BUY', product: 'CNC' };
  expect(await client.placeOrder({ ...infy, quantity: 2 })).toEqual({
    status: 'success',
    mode: 'analyze',
    orderid: '1',
  });
  await client.placeSmartOrder({ ...infy, positionSize: 5 });
  expect(await api.position('NSE:INFY', 'api:script/NodeJS')).toBe('5');

  const { orderid: orderId } = await client.placeOrder({ ...infy, priceType: 'LIMIT', price: '1400' });
  expect(await client.modifyOrder({ ...infy, orderId, quantity: 3, price: 1410 })).toEqual({
    status: 'success',
    mode: 'analyze',
    orderid: orderId,
  });
  expect((await api.orders()).at(-1)).toMatchObject({ quantity: '3', limitPrice: '1410' });
  expect(await client.cancelOrder({ orderId })).toEqual({
    status: 'success',
    mode: 'analyze',
    orderid: orderId,
  });
  const { orderid: stop } = await client.placeOrder({
    ...infy,
    action: 'SELL',
    priceType: 'SL-M',
    trigger_price: '1400',
  });
  expect(await client.cancelAllOrder({})).toMatchObject({
    canceled_orders: [stop],
    failed_cancellations: [],
  });
  expect((await client.closePosition({})).status).toBe('success');
  expect(await api.position('NSE:INFY')).toBe('0');
});

test("a smart order follows OpenAlgo's table", async () => {
  const { api, smart, trades } = await served();
  expect(await smart(0)).toEqual({ status: 'success', mode: 'analyze', message: expect.any(String) });
  await smart(0, { action: 'sell', quantity: '100' });
  expect(await api.position()).toBe('-100');
  for (const size of [100, 100, 150, -100, 0]) {
    await smart(size, { quantity: '7' });
    expect(await api.position()).toBe(String(size));
  }
  // A reversal goes as an exit and an entry, so that no entry limit can block the exit.
  expect(await trades()).toEqual([
    'sell 100',
    'buy 100',
    'buy 100',
    'buy 50',
    'sell 150',
    'sell 100',
    'buy 100',
  ]);
});

test("a smart order counts what is on its way, and leaves the user's own resting orders alone", async () => {
  const { api, post, smart, trades } = await served();
  await Promise.all([smart(10), smart(10), smart(10)]);
  const { orderid } = await post('placeorder', {
    ...ACME,
    action: 'SELL',
    quantity: 10,
    pricetype: 'LIMIT',
    price: 120,
  });
  await smart(10);
  await smart(0);
  expect(await trades()).toEqual(['buy 10', 'sell 10']);
  expect((await post('orderstatus', { orderid })).data.order_status).toBe('open');

  const limit = (size, price) => smart(size, { pricetype: 'LIMIT', price });
  await Promise.all([limit(20, 90), limit(20, 90)]);
  await limit(30, 91);
  const open = async () =>
    (await api.call('trading.orders', { open: true })).map(
      (order) => `${order.quantity} at ${order.limitPrice}`,
    );
  expect(await open()).toEqual(['30 at 91', '10 at 120']);
  await smart(0);
  expect(await open()).toEqual(['10 at 120']);
});

test("funds give the day's realised profit", async () => {
  const { api, post, smart } = await served();
  const realised = async () => (await post('funds')).data.m2mrealized;
  const tick = (close) =>
    api.workstation.quotes.updateLive('ACME', '1d', {
      time: Date.UTC(2026, 2, 9),
      open: 100,
      high: 110,
      low: 100,
      close,
      volume: 1,
    });
  await smart(10);
  tick(103);
  await smart(6);
  expect(await realised()).toBe('12.00');
  api.time.now += DAY;
  expect(await realised()).toBe('0.00');
  await smart(5);
  expect(await realised()).toBe('3.00');
});

test('client_order_id makes any order harmless to repeat', async () => {
  const { api, post } = await served();
  const order = { ...ACME, action: 'BUY', quantity: '5' };
  const requests = [
    ['placesmartorder', { ...order, position_size: 0 }],
    ['placeorder', order],
    ['splitorder', { ...order, splitsize: '2' }],
    ['basketorder', { orders: [order, { ...order, symbol: 'NONE' }] }],
  ].map(
    ([route, fields]) =>
      (host) =>
        post(route, { ...fields, client_order_id: route }, host),
  );
  const first = [];
  for (const request of requests) first.push((await Promise.all([request(api), request(api)]))[1]);
  expect(first[2]).toMatchObject({
    total_quantity: 5,
    results: [{ quantity: 2 }, { quantity: 2 }, { order_num: 3, quantity: 1 }],
  });
  expect(first[3].results).toMatchObject([
    { symbol: 'ACME', status: 'success' },
    { symbol: 'NONE', status: 'error' },
  ]);
  const again = await api.restart();
  expect(await Promise.all(requests.map((request) => request(again)))).toEqual(first);
  expect(
    (await post('placeorder', { ...order, quantity: 6, client_order_id: 'placeorder' }, again)).status,
  ).toBe('error');
  expect(await again.position()).toBe('20');
});

test("the books answer in the script's own words", async () => {
  const { api, post } = await served();
  await api.call('api.configure', {
    aliases: [
      { exchange: 'CRYPTO', prefix: '' },
      { exchange: 'INDIA', prefix: 'NSE' },
    ],
  });
  const coin = { symbol: 'BTCUSDT', exchange: 'CRYPTO', product: 'CNC' };
  await post('placeorder', { ...coin, action: 'BUY', quantity: '0.5' });
  await post('placeorder', {
    ...coin,
    action: 'SELL',
    quantity: '0.5',
    pricetype: 'SL',
    price: 39_000,
    trigger_price: 40_000,
  });
  await api.call('trading.place', { symbol: 'NSE:INFY', side: 'sell', quantity: 1 });

  const { orders, statistics } = (await post('orderbook/')).data;
  expect(orders).toMatchObject([
    {
      ...coin,
      orderid: '1',
      order_status: 'complete',
      timestamp: expect.stringMatching(/^(09|10)-Mar-2026 \d\d:\d\d:00$/),
    },
    { pricetype: 'SL', price: 39_000, trigger_price: 40_000, order_status: 'pending' },
    { symbol: 'INFY', exchange: 'INDIA' },
  ]);
  expect(statistics).toMatchObject({
    total_buy_orders: 1,
    total_sell_orders: 2,
    total_completed_orders: 2,
    total_open_orders: 1,
  });
  expect((await post('orderstatus', { orderid: '2' })).data.order_status).toBe('open');
  expect((await post('tradebook')).data[0]).toMatchObject({
    ...coin,
    average_price: 50_000,
    trade_value: 25_000,
  });
  expect((await post('positionbook')).data).toContainEqual({
    ...coin,
    quantity: 0.5,
    average_price: 50_000,
    ltp: 50_000,
    pnl: 0,
  });
  expect(await post('openposition', { symbol: 'INFY', exchange: 'india' })).toEqual({
    status: 'success',
    quantity: -1,
  });
  expect((await post('holdings')).data).toMatchObject({
    holdings: [coin],
    statistics: { totalholdingvalue: 25_000 },
  });
  expect((await post('funds')).data.availablecash).toMatch(/^7\d{4}\.00$/);
  expect((await post('quotes', ACME)).data).toMatchObject({ ltp: 100, prev_close: 95, high: 101 });
  expect(
    (await post('history', { ...ACME, interval: 'D', start_date: '2026-03-03', end_date: '2026-03-03' }))
      .data,
  ).toEqual([{ timestamp: 1772496000, open: 80, high: 81, low: 79, close: 80, volume: 1000, oi: 0 }]);
  for (const interval of ['W', 'M', 'Q', 'Y'])
    expect(
      (await post('history', { ...ACME, interval, start_date: '2026-01-01', end_date: '2026-12-31' })).data,
    ).toHaveLength(1);
  expect((await post('ping')).data.message).toBe('pong');
  expect((await post('analyzer/toggle', { mode: true })).data).toMatchObject({
    analyze_mode: true,
    total_logs: 3,
  });
  expect((await post('analyzer/toggle', { mode: false })).status).toBe('error');
});

test('bad orders are refused by field, and a named venue is never swapped for another', async () => {
  const { api, post } = await served();
  await api.addAccount('second');
  const foreign = await api.call('trading.place', {
    account: 'second',
    symbol: 'ACME',
    side: 'buy',
    quantity: 1,
    limitPrice: 50,
  });
  const order = { ...ACME, action: 'BUY', quantity: '1' };
  for (const [fields, field] of [
    [{ action: 'HOLD' }, 'action'],
    [{ quantity: '0' }, 'quantity'],
    [{ pricetype: 'LIMIT' }, 'price'],
    [{ pricetype: 'SL', price: 101 }, 'trigger_price'],
    [{ disclosed_quantity: 1 }, 'disclosed_quantity'],
    [{ account: 'second' }, 'account'],
    [{ exchange: 'DEMO' }, 'symbol'],
  ])
    expect(await post('placeorder', { ...order, ...fields })).toEqual({
      status: 'error',
      message: expect.stringMatching(`^${field}: `),
    });
  for (const route of ['orderstatus', 'cancelorder'])
    expect((await post(route, { orderid: foreign.id })).status).toBe('error');
  expect(
    (await post('modifyorder', { ...order, orderid: foreign.id, pricetype: 'LIMIT', price: 60 })).status,
  ).toBe('error');
  expect((await post('optionchain')).message).toContain('no route');
  expect(await api.orders()).toMatchObject([{ status: 'working', limitPrice: '50' }]);
});

async function servedExchange() {
  const exchange = await startLoopbackExchange();
  onTestFinished(() => exchange.close());
  addSpotTrading(exchange);
  const api = await servedApi({ time: RUNNING_TIME });
  const venue = { exchange: 'binance', address: exchange.address };
  const account = { name: 'spot', kind: 'exchange', currency: 'USDT', venue };
  await api.call('trading.saveAccount', { account, isNew: true, credentials: exchange.credentials });
  await api.call('api.configure', { aliases: [{ exchange: 'CRYPTO', prefix: 'binance' }] });
  const apikey = await api.makeKey('script', ['read', 'trade'], { account: 'spot' });
  const post = async (route, fields) =>
    (await api.send('POST', `/api/v1/${route}`, { body: { apikey, ...fields } })).body;
  return { api, exchange, post };
}

test('on an exchange, a signal that comes three times is one order, and a live key cannot pass for paper', async () => {
  const { exchange, post } = await servedExchange();
  const signal = {
    symbol: 'ETHUSDT',
    exchange: 'CRYPTO',
    action: 'BUY',
    quantity: '0.1',
    position_size: '0.1',
  };

  const answers = await Promise.all([1, 2, 3].map(() => post('placesmartorder', signal)));
  expect(answers).toContainEqual({ status: 'success', orderid: '1' });
  expect(answers.map(({ status }) => status)).toEqual(['success', 'success', 'success']);
  const sent = exchange.requests.filter(({ method, path }) => method === 'POST' && /order$/.test(path));
  expect(sent.map(({ params }) => params)).toMatchObject([
    { symbol: 'ETHUSDT', side: 'BUY', quantity: '0.1' },
  ]);
  expect((await post('analyzer/toggle', { mode: true })).status).toBe('error');
});

test('a smart order that would undo one on its way is sized once that one has ended', async () => {
  const { api, exchange, post } = await servedExchange();
  const arrived = Promise.withResolvers();
  exchange.fail({ method: 'POST', path: '/api/v3/order', reply: arrived.resolve });
  const buy = { symbol: 'ETHUSDT', exchange: 'CRYPTO', action: 'BUY', quantity: '0.1' };
  const doomed = post('placeorder', buy);
  const response = await arrived.promise;
  const price = Math.round(exchange.market('ETHUSDT').last * 0.99);
  const smaller = post('placesmartorder', { ...buy, position_size: '0.04', pricetype: 'LIMIT', price });
  await sleep(300);
  replies.refusal(400, -2010, 'Account has insufficient balance for requested action.')(response);
  await Promise.all([doomed, smaller]);
  expect(await api.orders()).toMatchObject([
    { status: 'rejected' },
    { side: 'buy', quantity: '0.04', status: 'working' },
  ]);
});
