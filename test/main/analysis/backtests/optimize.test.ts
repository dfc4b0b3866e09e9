import { describe, expect, test } from 'vitest';
import { CallMemo } from '#main/formula/call-memo.ts';
import { walkPeriods } from '#shared/backtest/optimization.ts';
import { randomWalk } from '#test/support/random-walk.ts';
import { START, sharedWorkstation } from './harness.ts';

const shared = sharedWorkstation();
const { call } = shared;
const PRICES = { A: randomWalk(730, { start: START }), B: randomWalk(730, { seed: 2, start: START }) };
const AVERAGES = `fast = EMA((H + L) / 2, Optimize("Fast", 5, 4, 8, 2)); slow = MA(C, Optimize("Slow", 20, 10, 30, 10));
  filter = RSI(14); filter[20] = filter[20] + 7;
  Buy = Cross(fast, slow) AND filter < 70; Sell = Cross(slow, fast); PositionSize = -40;`;

describe('optimising', () => {
  test.each(['double', 'single'])(
    'each row equals a plain backtest of its values, in %s precision',
    async (Precision) => {
      const setup = await shared.setup(AVERAGES, PRICES, { Precision });
      const streamed = [];
      const onUpdate = ({ rows }) => streamed.push(...rows);
      const { rows } = await call(
        'backtests.optimize',
        { setup, threads: 1, search: { target: 'netprofit' } },
        { onUpdate },
      );
      expect([rows.length, streamed.length]).toEqual([9, 9]);
      const profits = rows.map(({ metrics }) => metrics.NetProfit);
      expect(profits).toEqual(profits.toSorted((a, b) => b - a));
      for (const { params, metrics } of rows)
        expect((await call('backtests.run', { setup: { ...setup, params } })).metrics).toEqual(metrics);
    },
  );

  test('two ranges under one name are two variables', async () => {
    const source = `n = Optimize("n", 1, 1, 2, 1); m = Optimize("n", 10, 10, 20, 10); k = Optimize("n", 1, 1, 2, 1);
      Buy = b == 0; Sell = 0; SetPositionSize(n + m + k, spsShares);`;
    const setup = await shared.setup(source, { A: [100, 101] });
    const { rows } = await call('backtests.optimize', { setup, search: { target: 'NetProfit' } });
    expect(rows.map(({ metrics }) => metrics.NetProfit)).toEqual([24, 22, 14, 12]);
    expect(rows[0].params).toEqual({ n: 2, 'n (2)': 20 });
  });

  test.each(['cmae', 'spso'])(
    '%s finds the top of a hill in few steps, alike on any threads',
    async (method) => {
      const source = `x = Optimize("x", 0, 0, 200, 1); y = Optimize("y", 0, -10, 10, 0.1); Buy = Sell = 0; SetCustomBacktestProc("");
      if (Status("action") == actionPortfolio) { bo = GetBacktesterObject(); bo.Backtest(); bo.AddCustomMetric("Hill", -((x - 137) / 10) ^ 2 - (y + 3.3) ^ 2); }`;
      const request = {
        setup: await shared.setup(source, { A: [1, 2] }),
        search: { method, target: 'Hill', runs: 2 },
      };
      const { rows } = await call('backtests.optimize', { ...request, threads: 1 });
      expect(rows[0].params).toEqual({ x: 137, y: -3.3 });
      expect(rows.length).toBeLessThan(1000);
      const again = await call('backtests.optimize', { ...request, threads: 4 });
      expect(again.rows.map(({ params }) => params)).toEqual(rows.map(({ params }) => params));
    },
  );

  test('excluded and failing steps are left out', async () => {
    const source = 'n = Optimize("n", 1, 0, 3, 1); Exclude = n == 2; Buy = C[3 * (n == 3)]; Sell = 0;';
    const { rows, notes } = await call('backtests.optimize', {
      setup: await shared.setup(source, { A: [1, 2] }),
    });
    expect(rows.map(({ params }) => params.n)).toEqual([0, 1]);
    expect(notes[0]).toContain('subscript 3');
  });

  test('symbols that a step goes without are told of', async () => {
    const setup = await shared.setup('n = Optimize("n", 1, 0, 3, 1); Buy = C[n]; Sell = 0;', {
      A: [1, 2, 3, 4],
      B: [1, 2],
    });
    await shared.workstation.quotes.apply({ symbols: [{ symbol: 'BARE' }] });
    setup.universe.symbols.push('BARE');
    const { rows, notes } = await call('backtests.optimize', { setup });
    expect(rows).toHaveLength(4);
    expect(notes).toEqual([
      expect.stringMatching(/count only the others: 2\. B: .*subscript 2/),
      expect.stringMatching(/every step: 1\. BARE has no quotes yet/),
    ]);
    const { failures } = await call('backtests.individual', { setup });
    expect(failures.map(({ symbol }) => symbol)).toEqual(['BARE']);
  });

  test('it can be cancelled', async () => {
    const abort = new AbortController();
    const setup = await shared.setup('Buy = Sell = C > Optimize("n", 1, 1, 90000, 1);', PRICES);
    const options = { signal: abort.signal, onUpdate: () => abort.abort(new Error('Enough.')) };
    await expect(call('backtests.optimize', { setup }, options)).rejects.toThrow();
  });

  test.each([
    ['Buy = Sell = 0;', {}, 'has nothing to optimise'],
    ['Buy = Sell = Optimize("n", 1, 1, 1e9, 1);', {}, '1,000,000,000 combinations'],
    ['Buy = Sell = Optimize("n", 1, 1, 2, 1);', { target: 'Luck' }, 'There is no metric "Luck"'],
  ])('refuses %s', async (source, search, message) => {
    await expect(
      call('backtests.optimize', { setup: await shared.setup(source, { A: [1] }), search }),
    ).rejects.toThrow(message);
  });

  test('a call is computed twice at most, and one on an unknown array every time', () => {
    const close = Float64Array.of(1, 2);
    const memo = new CallMemo([close], { bytes: 1e6 });
    const count = (array) => {
      let computed = 0;
      for (let step = 0; step < 5; step++)
        memo.call(Math.max, [array, 14], () => Float64Array.of(computed++));
      return computed;
    };
    expect([count(close), count(close.slice())]).toEqual([2, 5]);
  });

  test('each symbol can have an account of its own', async () => {
    const setup = await shared.setup('Buy = 1; Sell = 0;', { A: [100, 110], B: [100, 80] });
    const { rows } = await call('backtests.individual', { setup });
    expect(rows.map(({ symbol, metrics }) => [symbol, metrics.NetProfit])).toEqual([
      ['A', 1000],
      ['B', -2000],
    ]);
  });
});

describe('walking forward', () => {
  const spans = (anchored) =>
    walkPeriods(
      { from: '2020-01-01', to: '2021-09-10' },
      { inSample: '1y', outOfSample: '6m', anchored },
    ).map(({ inSample, outOfSample }) =>
      [inSample.from, inSample.to, outOfSample.from, outOfSample.to].join(' '),
    );

  test('periods roll or stay anchored, and never overlap their tests', () => {
    expect(spans(false)).toEqual([
      '2020-01-01 2020-12-31 2021-01-01 2021-06-30',
      '2020-07-01 2021-06-30 2021-07-01 2021-09-10',
    ]);
    expect(spans(true)[1]).toBe('2020-01-01 2021-06-30 2021-07-01 2021-09-10');
  });

  test('each test trades the best values before it, with the equity so far', async () => {
    const setup = await shared.setup(`SetOption("InitialEquity", 5000); ${AVERAGES}`, PRICES, {
      CommissionMode: 2,
      CommissionAmount: 1,
    });
    const { rows, run } = await call('backtests.walkForward', {
      setup,
      walk: { inSample: '1y', outOfSample: '4m' },
    });
    expect(rows).toHaveLength(3);
    const inSample = await call('backtests.optimize', {
      setup: { ...setup, range: { kind: 'dates', ...rows[1].inSample } },
    });
    expect(rows[1].params).toEqual(inSample.rows[0].params);
    expect(rows.map(({ metrics }) => metrics.InitialCapital)).toEqual([
      5000,
      rows[0].metrics.EndingCapital,
      rows[1].metrics.EndingCapital,
    ]);
    const { curve, trades } = await call('backtests.report', { id: run.id });
    expect(curve.time).toEqual(PRICES.A.time.slice(366));
    expect(trades.reduce((sum, { profit }) => sum + profit, 5000)).toBeCloseTo(
      rows[2].metrics.EndingCapital,
      6,
    );
  });
});
