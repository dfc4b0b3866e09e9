import fc from 'fast-check';
import { expect, test } from 'vitest';
import { barFinder } from '#main/analysis/backtests/portfolio/timeline.ts';
import { mapColumns, viewBars } from '#shared/bars.ts';
import { DAY } from '#shared/time.ts';
import { randomWalk } from '#test/support/random-walk.ts';
import { START, sharedWorkstation } from './harness.ts';

const shared = sharedWorkstation();
const BARS = 80;
const walks = (count, bars, seed = 0) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [`S${at}`, randomWalk(bars, { seed: seed + at, start: START })]),
  );
const cut = (prices, count) =>
  Object.fromEntries(Object.entries(prices).map(([symbol, bars]) => [symbol, viewBars(bars, 0, count)]));
/** All but the first symbol lose runs of bars, so the timeline stays whole. */
const withHoles = (prices, seed) =>
  Object.fromEntries(
    Object.entries(prices).map(([symbol, bars], at) => [
      symbol,
      mapColumns(bars, (column) => column.filter((_, bar) => (bar + seed) % (5 + 2 * at) >= at)),
    ]),
  );

const SIGNALS = 'Buy = C > MA(C, 4); Sell = C < Ref(C, -2); Short = C < LLV(Ref(C, -1), 5); Cover = C > O;';
const flag = fc.integer({ min: 0, max: 1 });
const systems = fc.record({
  seed: fc.nat(1000),
  source: fc
    .tuple(
      fc.constantFrom(
        SIGNALS,
        `SetBacktestMode(backtestRegularRaw); ${SIGNALS}`,
        `SetBacktestMode(backtestRegularRawMulti); ${SIGNALS}`,
        'SetBacktestMode(backtestRotational);',
      ),
      fc.subarray([
        'ApplyStop(0, 1, 1.5);',
        'ApplyStop(1, 1, 2, 2);',
        'ApplyStop(2, 2, ATR(3), 0, 1, 2);',
        'ApplyStop(3, 1, 4);',
        'RoundLotSize = 5;',
      ]),
      fc.constantFrom(-30, -100, 2500),
    )
    .map(
      ([signals, extras, size]) =>
        `${signals} ${extras.join(' ')} PositionSize = ${size}; PositionScore = ROC(C, 3);`,
    ),
  options: fc.record({
    AllowSameBarExit: flag,
    ActivateStopsImmediately: flag,
    AllowPositionShrinking: flag,
    HoldMinBars: flag,
    BuyDelay: flag,
    SellDelay: flag,
    CommissionMode: fc.integer({ min: 1, max: 3 }),
    CommissionAmount: fc.constantFrom(0, 0.2),
    MaxOpenPositions: fc.integer({ min: 1, max: 4 }),
  }),
});

test('on every bar, cash and equity are what the trades make them', async () => {
  const check = async ({ seed, source, options }) => {
    const prices = withHoles(walks(3, BARS, seed), seed);
    const { id, trades } = await shared.backtest(source, prices, options);
    const fee = (shares, price) =>
      [0, (shares * price) / 100, 1, shares][options.CommissionMode] * options.CommissionAmount;
    const lines = (await shared.call('backtests.export', { id, format: 'equity' }))
      .trim()
      .split('\r\n')
      .slice(1);
    expect(lines).toHaveLength(BARS);
    for (const [bar, line] of lines.entries()) {
      const [, equity, cash, count] = line.split(',').map(Number);
      const time = START + bar * DAY;
      const books = { cash: 10_000, positions: 0, count: 0 };
      for (const { symbol, side, shares, entryTime, entryPrice, exitTime, exitPrice, open } of trades) {
        if (entryTime > time) continue;
        const worth = (price) => shares * (entryPrice + (side === 'long' ? 1 : -1) * (price - entryPrice));
        books.cash -= shares * entryPrice + fee(shares, entryPrice);
        if (!open && exitTime <= time) books.cash += worth(exitPrice) - fee(shares, exitPrice);
        else {
          books.positions += worth(
            prices[symbol].close[prices[symbol].time.findLastIndex((at) => at <= time)],
          );
          books.count++;
        }
      }
      expect(cash).toBeCloseTo(books.cash, 6);
      expect(equity).toBeCloseTo(books.cash + books.positions, 6);
      expect(count).toBe(books.count);
      expect(cash).toBeGreaterThan(-1e-6);
      expect(count).toBeLessThanOrEqual(options.MaxOpenPositions);
    }
  };
  await fc.assert(fc.asyncProperty(systems, check), { numRuns: 30, seed: 7 });
});

test('a detailed log, which takes every bar and signal singly, changes no result', async () => {
  const scalings = ['', 'Buy = IIf(Buy, sigScaleIn, IIf(b % 3 == 0, sigScaleOut, 0));'];
  const figuresOf = async ({ id }) => {
    const { curve, metrics } = await shared.call('backtests.report', { id });
    const sides = [metrics.long, metrics.short];
    return [...curve.equity, ...sides.flatMap((side) => [side.ExposurePercent, side.UlcerIndex])];
  };
  const check = async ({ seed, source, options }, scaling) => {
    const prices = withHoles(walks(6, BARS, seed), seed);
    const formula = source.includes('Rotational') ? source : source + scaling;
    const plain = await shared.backtest(formula, prices, options);
    const detailed = await shared.backtest(formula, prices, { ...options, PortfolioReportMode: 1 });
    expect([plain.trades, plain.notes]).toEqual([detailed.trades, detailed.notes]);
    const expected = (await figuresOf(detailed)).map((figure) => expect.closeTo(figure, 8));
    expect(await figuresOf(plain)).toEqual(expected);
  };
  await fc.assert(fc.asyncProperty(systems, fc.constantFrom(...scalings), check), { numRuns: 40, seed: 7 });
});

test('removing later bars changes no earlier trade', async () => {
  const check = async ({ seed, source, options }, kept) => {
    const prices = walks(3, BARS, seed);
    const whole = await shared.backtest(source, prices, options);
    const part = await shared.backtest(source, cut(prices, kept), options);
    const end = START + kept * DAY;
    const entries = ({ trades }) =>
      trades
        .filter(({ entryTime }) => entryTime < end)
        .map((trade) => [trade.symbol, trade.entryTime, trade.shares]);
    const closed = ({ trades }) => trades.filter(({ open, exitTime }) => !open && exitTime < end);
    expect(entries(part)).toEqual(entries(whole));
    expect(closed(part)).toEqual(closed(whole));
  };
  await fc.assert(fc.asyncProperty(systems, fc.integer({ min: 10, max: BARS - 1 }), check), {
    numRuns: 25,
    seed: 7,
  });
});

test('the number of threads changes nothing', async () => {
  const setup = await shared.setup(
    `${SIGNALS} PositionSize = -20; PositionScore = RSI(5); RoundLotSize = Status("StockNum") % 3 == 0;
    SetOption("EarlyExitFee", Status("StockNum") % 5 == 0); SetOption("EarlyExitBars", 4);`,
    walks(40, 1500),
    { MaxOpenPositions: 5 },
  );
  const [one, many] = [await shared.run(setup, 1), await shared.run(setup, 8)];
  expect(one.trades.length).toBeGreaterThan(500);
  expect(JSON.stringify([many.trades, many.metrics])).toBe(JSON.stringify([one.trades, one.metrics]));
});

test('a time is found on the last bar that is not after it, however the bars bunch', () => {
  const gaps = fc.array(fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 1e10 })), {
    minLength: 1,
  });
  const check = fc.property(gaps, fc.nat(40), (steps, searches) => {
    const time = Float64Array.from(steps, (_, bar) => steps.slice(0, bar + 1).reduce((a, b) => a + b, -1e10));
    const barAt = barFinder(time, searches);
    for (const wanted of [...time].flatMap((at) => [at - 1, at, at + 1]))
      expect(barAt(wanted)).toBe(
        Math.max(
          0,
          time.findLastIndex((at) => at <= wanted),
        ),
      );
  });
  fc.assert(check, { seed: 7 });
});

test('a plan gives the delayed orders and the stops of the coming bar, and ignores that bar', async () => {
  const source = `SetTradeDelays(1, 1, 1, 1); SetPositionSize(10, spsShares); ApplyStop(stopTypeTrailing, stopModePoint, 5);
    Buy = b == IIf(Name() == "C", 2, 0); Sell = b == 2 AND Name() == "B";`;
  const prices = [100, 100, [100, 108, 100, 106], 1];
  const setup = await shared.setup(source, { A: prices, B: prices, C: prices });
  const plan = await shared.workstation.backtests.plan({
    setup,
    nextBarTime: START + 3 * DAY,
    signal: new AbortController().signal,
  });
  expect(plan).toMatchObject({ time: START + 2 * DAY, equity: 10_120 });
  expect(plan.orders).toMatchObject([
    { symbol: 'B', action: 'sell', shares: 10, due: 'next-bar' },
    { symbol: 'C', action: 'buy', shares: 10, price: 106, due: 'next-bar' },
  ]);
  expect(plan.holdings).toMatchObject([{ symbol: 'A', stopLoss: 103 }, { symbol: 'C' }]);
});
