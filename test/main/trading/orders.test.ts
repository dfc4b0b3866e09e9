import { describe, expect, test, vi } from 'vitest';
import { HOUR, MINUTE } from '#shared/time.ts';
import { openPaperTrading } from './harness.ts';

describe('simple orders', () => {
  test('a market order crosses the spread, and pays slippage and fees', async () => {
    const t = openPaperTrading();
    await t.configure({ paper: { slippagePercent: 0.1, takerFeePercent: 0.2, feePerOrder: 1 } });
    await t.price(100, { bid: 99.9, ask: 100.1 });
    // 100.1 + 0.1% = 100.2001, up to the cent; the fee is 1 + 0.2% of 1002.1.
    expect(await t.place('buy', 10)).toMatchObject({
      status: 'filled',
      filled: '10',
      averagePrice: '100.21',
    });
    await t.price(110);
    expect(t.position()).toMatchObject({ quantity: '10', unrealised: '97.9', fees: '3.0042' });
    const [account] = (await t.call('overview')).accounts;
    expect(account.balances[0].total).toBe('98994.8958');
    expect(account.totals).toMatchObject({ equity: '100094.8958', exposure: '1100' });
  });

  test('other work hears of each order that goes out, and of none that is refused', async () => {
    const onSend = vi.fn();
    const t = openPaperTrading({ onSend });
    await expect(t.place('buy', 0.4)).rejects.toThrow();
    expect(onSend).not.toHaveBeenCalled();
    await t.place('buy', 10);
    expect(onSend).toHaveBeenCalledOnce();
  });

  test('quantities are exact', async () => {
    const t = openPaperTrading({ infos: { ACME: { lotSize: 0.00001 } } });
    await t.place('buy', 0.3);
    await t.place('sell', 0.1);
    await t.place('sell', 0.3 - 0.1);
    expect(t.position().quantity).toBe('0');
  });

  test('a limit rests, is never rounded past what was asked, and fills at its own price', async () => {
    const t = openPaperTrading();
    const { id, limitPrice, status } = await t.place('buy', 10, { limitPrice: 95.019 });
    expect([limitPrice, status]).toEqual(['95.01', 'working']);
    await t.price(95.02);
    expect(t.order(id).status).toBe('working');
    await t.price(94);
    expect(t.order(id)).toMatchObject({ status: 'filled', averagePrice: '95.01' });
  });

  test('a stop fills at the price after the gap, and a stop-limit waits for its limit', async () => {
    const t = openPaperTrading();
    const stop = await t.place('buy', 1, { stopPrice: 105 });
    const limited = await t.place('buy', 1, { stopPrice: 105, limitPrice: 106 });
    await t.price(108);
    expect(t.order(stop.id).averagePrice).toBe('108');
    expect(t.order(limited.id).status).toBe('working');
    await t.price(104);
    expect(t.order(limited.id).averagePrice).toBe('106');
  });

  test('a stop-limit that has fired stays so over a restart', async () => {
    let t = openPaperTrading();
    const { id } = await t.place('buy', 1, { stopPrice: 105, limitPrice: 106 });
    await t.price(108);
    await t.price(107);
    t.market.tickers.set('ACME', { ...t.market.ticker('ACME'), last: 104 });
    t = await t.restart();
    await t.price(104);
    expect(t.order(id)).toMatchObject({ status: 'filled', averagePrice: '106' });
  });

  test('a trailing stop is held here, only tightens, and keeps its level over a restart', async () => {
    let t = openPaperTrading();
    await t.place('buy', 10);
    const { id, status, stopPrice } = await t.place('sell', 10, { trailPercent: 5, reduceOnly: true });
    expect([status, stopPrice]).toEqual(['held', '95']);
    await t.price(120);
    await t.price(115);
    t = await t.restart();
    expect(t.order(id)).toMatchObject({ status: 'held', stopPrice: '114' });
    await t.price(100, { state: 'stale' });
    expect(t.order(id).status).toBe('held');
    await t.price(113.5);
    expect(t.order(id)).toMatchObject({ status: 'filled', averagePrice: '113.5' });
  });

  test('IOC keeps a part, FOK nothing, and GTT ends on time', async () => {
    const t = openPaperTrading();
    await t.configure({ paper: { fillPercent: 40 } });
    expect(await t.place('buy', 10, { limitPrice: 101, timeInForce: 'IOC' })).toMatchObject({
      status: 'expired',
      filled: '4',
    });
    expect(await t.place('buy', 10, { limitPrice: 101, timeInForce: 'FOK' })).toMatchObject({
      status: 'expired',
      filled: '0',
    });
    const { id } = await t.place('buy', 10, { limitPrice: 90, expiresAt: t.market.now + HOUR });
    await t.wait(HOUR - 1);
    expect(t.order(id).status).toBe('working');
    await t.wait(1);
    expect(t.order(id).status).toBe('expired');
  });

  test('an order beyond the buying power is rejected with the shortfall', async () => {
    const t = openPaperTrading();
    await t.place('buy', 500, { limitPrice: 80 });
    const order = await t.place('buy', 700);
    expect(order.status).toBe('rejected');
    expect(order.reason).toContain('needs 70,000 USD, 10,000 more than the 60,000 available');
  });

  test.each([
    [{ quantity: 0.5 }, 'steps of 1'],
    [{ type: 'limit' }, 'needs a limit price'],
    [{ stopPrice: 99 }, 'would fire at once'],
    [{ timeInForce: 'IOC' }, 'needs a limit price'],
    [{ limitPrice: 90, expiresAt: 5 }, 'in the past'],
    [{ bracket: { stopPrice: 101 } }, 'must be below the entry'],
    [{ reduceOnly: true }, 'no short position'],
    [{ symbol: 'NOPE' }, 'no symbol NOPE'],
    [{ account: 'other' }, 'no account "other"'],
    [{ quantity: '1e30' }, 'must be a number'],
  ])('%j is refused and leaves nothing behind', async (terms, message) => {
    const t = openPaperTrading();
    await expect(t.place('buy', 1, terms)).rejects.toThrow(message);
    expect(await t.call('orders', {})).toEqual([]);
  });
});

describe('linked orders', () => {
  const bracket = { stopPrice: 90, targetPrice: 120 };

  test.each([
    [121, ['cancelled', 'filled'], '210'],
    [89, ['filled', 'cancelled'], '-110'],
  ])('a bracket exits once at %d', async (price, statuses, realised) => {
    let t = openPaperTrading();
    const { id } = await t.place('buy', 10, { bracket });
    expect(t.open().map(({ type, status }) => `${type} ${status}`)).toEqual(['stop working', 'limit held']);
    t = await t.restart();
    await t.price(price);
    expect([t.order(id + 1).status, t.order(id + 2).status]).toEqual(statuses);
    expect(t.position()).toMatchObject({ quantity: '0', realised });
  });

  test("a bracket's exits grow with the fills, and a stop-out cancels the rest of the entry", async () => {
    const t = openPaperTrading();
    await t.configure({ paper: { fillPercent: 30 } });
    const { id } = await t.place('buy', 10, { limitPrice: 99, bracket: { stopPrice: 90 } });
    expect(t.order(id + 1).status).toBe('waiting');
    await t.price(99);
    expect(t.order(id + 1).placements.at(-1).quantity).toBe('3');
    await t.price(99);
    expect(t.order(id + 1).placements.at(-1).quantity).toBe('6');
    for (let tick = 0; tick < 12; tick++) await t.price(89);
    expect(t.order(id)).toMatchObject({ status: 'cancelled', filled: '9' });
    expect(t.order(id + 1)).toMatchObject({ status: 'filled', filled: '9' });
    expect(t.position().quantity).toBe('0');
  });

  test('an entry that shrinks and then grows is protected in full', async () => {
    const t = openPaperTrading();
    const { id } = await t.place('buy', 10, { limitPrice: 99, bracket: { stopPrice: 90 } });
    await t.call('modify', { id, quantity: 5 });
    await t.call('modify', { id, quantity: 20 });
    await t.price(99);
    expect(t.position().quantity).toBe('20');
    await t.price(89);
    expect(t.position().quantity).toBe('0');
  });

  test('cancelling an entry cancels its exits, and closing a position cancels its stops for good', async () => {
    const t = openPaperTrading();
    await t.call('cancel', { id: (await t.place('buy', 10, { limitPrice: 95, bracket })).id });
    expect(t.open()).toEqual([]);
    await t.place('buy', 10, { bracket });
    await t.call('close', { symbol: 'ACME' });
    await t.place('buy', 10);
    expect(t.open()).toEqual([]);
  });

  test('a partial exit shrinks the stop', async () => {
    const t = openPaperTrading();
    const { id } = await t.place('buy', 10, { bracket });
    await t.place('sell', 4, { reduceOnly: true });
    expect(t.order(id + 1).placements.at(-1)).toMatchObject({ quantity: '6', isAccepted: true });
  });

  test('of two OCO entries only one trades', async () => {
    const t = openPaperTrading();
    const { id } = await t.place('buy', 5, {
      stopPrice: 105,
      oco: { side: 'sell', quantity: 5, stopPrice: 95 },
    });
    await t.price(94);
    await t.price(106);
    expect([t.order(id).status, t.order(id + 1).status, t.position().quantity]).toEqual([
      'cancelled',
      'filled',
      '-5',
    ]);
  });

  test('a post-only target that is reached while held here does not take its stop off the venue', async () => {
    const t = openPaperTrading();
    await t.place('buy', 5);
    const { id } = await t.place('sell', 5, {
      stopPrice: 95,
      reduceOnly: true,
      oco: { side: 'sell', quantity: 5, limitPrice: 105, postOnly: true, reduceOnly: true },
    });
    await t.price(106);
    expect(t.order(id + 1)).toMatchObject({
      status: 'rejected',
      reason: expect.stringContaining('held here'),
    });
    expect([t.order(id).status, t.order(id).placements.length]).toEqual(['working', 1]);
  });

  test('an OTO follower goes out when its parent is filled, unless that was long ago', async () => {
    const t = openPaperTrading();
    const { id } = await t.place('buy', 5, {
      limitPrice: 95,
      triggers: [{ side: 'sell', quantity: 5, limitPrice: 99 }],
    });
    await t.wait(10 * MINUTE);
    expect(t.order(id + 1).status).toBe('waiting');
    await t.price(95);
    expect(t.order(id + 1).status).toBe('working');
  });
});

describe('commands', () => {
  test('a change keeps the order and places only the remainder', async () => {
    const t = openPaperTrading();
    await t.configure({ paper: { fillPercent: 40 } });
    const { id } = await t.place('buy', 10, { limitPrice: 95 });
    await t.price(95);
    await t.price(100);
    const order = await t.call('modify', { id, limitPrice: 96 });
    expect(order).toMatchObject({ id, status: 'working', limitPrice: '96', filled: '4' });
    expect(order.placements.map(({ quantity }) => quantity)).toEqual(['10', '6']);
    await expect(t.call('modify', { id, quantity: 4 })).rejects.toThrow('already filled');
  });

  test('a change that the venue refuses puts the order back', async () => {
    const t = openPaperTrading();
    const { id } = await t.place('buy', 10, { limitPrice: 95 });
    await expect(t.call('modify', { id, quantity: 5000 })).rejects.toThrow('Not enough buying power');
    expect(t.order(id)).toMatchObject({ status: 'working', quantity: '10' });
  });

  test('two closes at once close once', async () => {
    const t = openPaperTrading();
    await t.place('buy', 10);
    await t.configure({ paper: { fillPercent: 50 } });
    const results = await Promise.allSettled([1, 2].map(() => t.call('close', { symbol: 'ACME' })));
    expect(results[1].reason.message).toContain('already being closed');
    await t.price(100);
    await t.price(100);
    expect(t.position().quantity).toBe('0');
  });

  test('a repeated key trades once, also at the same moment and after a restart', async () => {
    let t = openPaperTrading();
    const twins = await Promise.all([1, 2].map(() => t.place('buy', 3, { key: 'k' })));
    t = await t.restart();
    expect([twins[1].id, (await t.place('buy', 3, { key: 'k' })).id]).toEqual([twins[0].id, twins[0].id]);
    await expect(t.place('buy', 4, { key: 'k' })).rejects.toThrow('different request');
    await t.place('buy', 3, { key: 'k', source: 'other' });
    expect(t.position().quantity).toBe('6');
  });

  test('a repeat is the same request whether it leaves a field out or undefined', async () => {
    const t = openPaperTrading();
    const first = await t.place('buy', 1, { key: 'once', limitPrice: undefined });
    expect(await t.place('buy', 1, { key: 'once' })).toMatchObject({ id: first.id });
  });

  test('an exit that is larger than the venue takes goes in parts, and a rest too small to trade bars none', async () => {
    const t = openPaperTrading();
    const { broker } = t.desk();
    const rules = { ...(await broker.instrument('ACME')), minQuantity: '2', maxMarketQuantity: '8' };
    broker.instrument = async () => rules;
    const sizesOf = async (name, more = {}) => {
      await t.place('buy', 47, { limitPrice: 100 });
      return (await t.call(name, { symbol: 'ACME', ...more })).map(({ filled }) => filled).join(' ');
    };
    expect(await sizesOf('close')).toBe('7 8 8 8 8 8');
    expect(await sizesOf('target', { position: -1 })).toBe('7 8 8 8 8 8');
    expect(t.position().quantity).toBe('0');
  });

  test('an order that was still being prepared does not outlive a reset of its account', async () => {
    const t = openPaperTrading();
    const price = Promise.withResolvers();
    await t.price(100, { state: 'stale' });
    t.market.freshTicker = () => price.promise;
    const placing = t.place('buy', 1, { limitPrice: 90 }).catch((error) => error.message);
    await t.wait(0);
    await t.call('resetAccount', { account: 'paper' });
    await t.price(100);
    price.resolve();
    expect(await placing).toContain('Nothing was done');
    expect(await (await t.restart()).call('orders', {})).toEqual([]);
  });

  test('a target counts working orders, and cancels those that overshoot it', async () => {
    const t = openPaperTrading();
    const aim = (position) => t.call('target', { symbol: 'ACME', position });
    const resting = await t.place('buy', 30, { limitPrice: 90 });
    expect(await aim(100)).toMatchObject([{ side: 'buy', quantity: '70' }]);
    expect(await aim(100)).toEqual([]);
    await aim(-100);
    expect([t.order(resting.id).status, t.position().quantity]).toEqual(['cancelled', '-100']);
    await t.call('reverse', { symbol: 'ACME' });
    expect(t.position().quantity).toBe('100');
  });

  test('split and basket', async () => {
    const t = openPaperTrading();
    const parts = await t.call('split', { symbol: 'ACME', side: 'buy', quantity: 10, slices: 3 });
    expect(parts.map(({ filled }) => filled)).toEqual(['3', '3', '4']);
    const orders = ['ACME', 'NOPE'].map((symbol) => ({ symbol, side: 'buy', quantity: 1 }));
    expect(await t.call('basket', { orders })).toMatchObject({
      orders: [{ status: 'filled' }],
      problems: ['NOPE: There is no symbol NOPE.'],
    });
  });

  test('each source has its own position, and closing by hand closes them all', async () => {
    const t = openPaperTrading();
    await t.place('buy', 10, { source: 'trend' });
    await t.price(110);
    await t.place('buy', 5);
    await t.place('sell', 99, { source: 'trend', scope: 'source', reduceOnly: true });
    expect([t.position('trend').realised, t.position('manual').quantity]).toEqual(['100', '5']);
    await t.place('buy', 2, { source: 'trend' });
    await t.price(120);
    await t.call('close', { symbol: 'ACME' });
    expect(t.position('trend')).toMatchObject({ quantity: '0', realised: '120' });
    expect(t.position('manual')).toMatchObject({ quantity: '0', realised: '50' });
    expect(t.position().realised).toBe('170');
  });

  test.each([
    [{ size: { unit: 'money', value: 1050 } }, '10'],
    [{ size: { unit: 'equityPercent', value: 5 } }, '50'],
    [{ size: { unit: 'riskMoney', value: 200 }, stop: { unit: 'points', value: 4 } }, '50'],
    [{ size: { unit: 'riskPercent', value: 1 }, stop: { unit: 'percent', value: 2 } }, '500'],
  ])('a button sizes %j', async (recipe, quantity) => {
    const t = openPaperTrading();
    expect(await t.call('press', { symbol: 'ACME', action: 'short', recipe })).toMatchObject([
      { side: 'sell', quantity },
    ]);
    const all = { size: { unit: 'units', value: 9999 } };
    await expect(t.call('press', { symbol: 'ACME', action: 'sell', recipe: all })).rejects.toThrow(
      'no long position',
    );
    await t.call('press', { symbol: 'ACME', action: 'cover', recipe: all });
    expect([t.position().quantity, t.open()]).toEqual(['0', []]);
  });

  test('the timeline tells the whole story', async () => {
    const t = openPaperTrading();
    const { id } = await t.place('buy', 1);
    const timeline = await t.call('timeline', { id });
    expect(timeline.map(({ status }) => status)).toEqual([
      'queued',
      'sending',
      'working',
      'working',
      'filled',
    ]);
  });
});
