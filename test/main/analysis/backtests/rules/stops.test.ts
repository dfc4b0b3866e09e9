import { describe, expect, test } from 'vitest';
import { DAY } from '#shared/time.ts';
import { START, sharedWorkstation } from '../harness.ts';
import { inRawMode, LONG, SHORT, stop, TEN, table } from './scenarios.ts';

const shared = sharedWorkstation();
const { backtest } = shared;

const STOPS = [
  [
    'max loss fills at its level',
    LONG + stop('Loss', 'Percent', 5),
    [100, [99, 101, 94, 98]],
    'A long 10: 0@100 1@95 loss',
  ],
  [
    'a touch is enough',
    `${LONG}${stop('Loss', 'Point', 0.2)}`,
    [10.1, [10, 10, 9.9, 10]],
    'A long 10: 0@10.1 1@9.9 loss',
  ],
  [
    'also at six figures',
    `${LONG}${stop('Loss', 'Point', 0.3)}`,
    [100000.4, [100000.3, 100000.3, 100000.1, 100000.2]],
    'A long 10: 0@100000.4 1@100000.1 loss',
    { InitialEquity: 2e6 },
  ],
  [
    'and at a tiny price',
    `${LONG}${stop('Profit', 'Point', 0.0002)}`,
    [0.0001, [0.0002, 0.0003, 0.0002, 0.0002]],
    'A long 10: 0@0.0001 1@0.0003 profit',
  ],
  [
    'a gap fills at the open',
    LONG + stop('Loss', 'Percent', 5),
    [100, [90, 96, 88, 96]],
    'A long 10: 0@100 1@90 loss',
  ],
  [
    'a short loses upwards',
    SHORT + stop('Loss', 'Point', 3),
    [100, [101, 104, 99, 100]],
    'A short 10: 0@100 1@103 loss',
  ],
  [
    'a target fills at its level',
    LONG + stop('Profit', 'Percent', 10),
    [100, 105, [106, 112, 104, 107]],
    'A long 10: 0@100 2@110 profit',
  ],
  [
    'a gap through a target',
    SHORT + stop('Profit', 'Percent', 10),
    [100, [85, 95, 84, 92]],
    'A short 10: 0@100 1@85 profit',
  ],
  [
    'the loss comes before the target',
    LONG + stop('Profit', 'Point', 5) + stop('Loss', 'Point', 5),
    [100, [100, 110, 90, 100]],
    'A long 10: 0@100 1@95 loss',
  ],
  [
    'unless the precedence is changed',
    `${LONG}${stop('Profit', 'Point', 5)}${stop('Loss', 'Point', 5)} SetStopPrecedence(1, 0, 2, 3);`,
    [100, [100, 110, 90, 100]],
    'A long 10: 0@100 1@105 profit',
  ],
  [
    'exitAtStop 0 looks only at the trade price',
    LONG + stop('Loss', 'Percent', 5, 0),
    [100, [99, 99, 90, 97], [96, 96, 92, 93]],
    'A long 10: 0@100 2@93 loss',
  ],
  [
    'exitAtStop 2 leaves on the next bar',
    LONG + stop('Loss', 'Percent', 5, 2),
    [100, [99, 99, 90, 97], 98],
    'A long 10: 0@100 2@98 loss',
  ],
  [
    'a trail follows highs up to the prior bar',
    LONG + stop('Trailing', 'Percent', 10),
    [100, [100, 120, 100, 118], [115, 116, 105, 110]],
    'A long 10: 0@100 2@108 trailing',
  ],
  [
    'a trail in percent of profit',
    LONG + stop('Trailing', 'Risk', 25),
    [100, [100, 120, 99, 118], [118, 119, 110, 112]],
    'A long 10: 0@100 2@115 trailing',
  ],
  [
    'an array is sampled at the entry',
    LONG + stop('Loss', 'Point', 'IIf(b == 0, 10, 1)'),
    [100, 95, [95, 95, 80, 85]],
    'A long 10: 0@100 2@90 loss',
  ],
  ['an N-bar stop', LONG + stop('NBar', 'Bars', 2), [100, 101, 102, 103], 'A long 10: 0@100 2@102 bars'],
  [
    'an N-bar stop comes last',
    LONG + stop('NBar', 'Bars', 1) + stop('Loss', 'Point', 5),
    [100, [99, 99, 90, 97]],
    'A long 10: 0@100 1@95 loss',
  ],
  [
    'or first',
    LONG + stop('NBar', 'Bars', 1, 1) + stop('Loss', 'Point', 5),
    [100, [99, 99, 90, 97]],
    'A long 10: 0@100 1@97 bars',
  ],
  [
    'ValidFrom',
    LONG + stop('Loss', 'Point', 5, 1, 0, 0, 2),
    [100, [99, 99, 90, 97], [97, 97, 94, 96]],
    'A long 10: 0@100 2@95 loss',
  ],
  ['ValidTo', LONG + stop('Loss', 'Point', 5, 1, 0, 0, 0, 1), [100, 99, 80], 'A long 10: 0@100 2@80 open'],
  [
    'a re-entry delay',
    `${TEN} Buy = 1; Sell = 0; ${stop('Loss', 'Point', 5, 1, 0, 2)}`,
    [100, 90, 91, 92],
    ['A long 10: 0@100 1@90 loss', 'A long 10: 3@92 3@92 open'],
  ],
  [
    'levels move outwards to a tick',
    `${LONG} TickSize = 0.25; ${stop('Loss', 'Percent', 1.1)}`,
    [100, [100, 100, 90, 95]],
    'A long 10: 0@100 1@98.75 loss',
  ],
  [
    'stops spare the entry bar',
    `${LONG} BuyPrice = Open; ${stop('Loss', 'Point', 5)}`,
    [[100, 100, 90, 99], 99],
    'A long 10: 0@100 1@99 open',
  ],
  [
    'unless activated immediately',
    `${LONG} BuyPrice = Open; ${stop('Loss', 'Point', 5)}`,
    [[100, 100, 90, 99], 99],
    'A long 10: 0@100 0@95 loss',
    { ActivateStopsImmediately: 1 },
  ],
  [
    'a minimum holding time blocks stops',
    LONG + stop('Loss', 'Point', 5),
    [100, 90, 94],
    'A long 10: 0@100 2@94 loss',
    { HoldMinBars: 2 },
  ],
  ['the ruin stop', SHORT, [100, [150, 210, 150, 205]], 'A short 10: 0@100 1@199.96 ruin'],
  [
    'can be turned off',
    SHORT,
    [100, [150, 210, 150, 205]],
    'A short 10: 0@100 1@205 open',
    { DisableRuinStop: 1 },
  ],
  [
    'a stop from the settings',
    LONG,
    [100, [99, 101, 94, 98]],
    'A long 10: 0@100 1@95 loss',
    { MaxLossStopMode: 1, MaxLossStopValue: 5 },
  ],
  [
    'a volatile amount is read on every bar',
    LONG + stop('Loss', 'Point', 'IIf(b == 0, 10, 1)', 1, 1),
    [100, [100, 100, 95, 96]],
    'A long 10: 0@100 1@99 loss',
  ],
];

describe('stops', () => table(backtest, STOPS));
describe('stops in raw mode', () => table(backtest, inRawMode(STOPS)));

describe('the ruin stop, once the bars are in the cache', () => {
  const CRASH = [50, 50, 0.03, 1];
  const cached = async (source, rows, options = {}) => {
    const setup = await shared.setup(source, { A: rows }, options);
    await shared.run(setup);
    await expect
      .poll(() => shared.workstation.quotes.locate('A', '1d').packed, { timeout: 20_000 })
      .toBeDefined();
    return setup;
  };
  const tradesOf = async (setup) => (await shared.run(setup)).written;

  table(
    async (source, { A }, options) => shared.run(await cached(source, A, options)),
    [
      ['ends a long trade', LONG, [100, CRASH], 'A long 10: 0@100 1@0.04 ruin'],
      ['ends a short trade', SHORT, [100, [150, 210, 150, 205]], 'A short 10: 0@100 1@199.96 ruin'],
      [
        'leaves the other stops at work',
        LONG + stop('Loss', 'Percent', 5),
        [100, [99, 101, 94, 98]],
        'A long 10: 0@100 1@95 loss',
      ],
      [
        'counts from an entry above the bars',
        `${LONG} BuyPrice = 1000;`,
        [0.5, [0.5, 0.5, 0.3, 0.3]],
        'A long 10: 0@1000 1@0.4 ruin',
        { PriceBoundChecking: 0, InitialEquity: 20_000 },
      ],
    ],
  );

  test('sees a live bar', async () => {
    const setup = await cached(LONG, [100, 90]);
    const [open, high, low, close] = CRASH;
    shared.workstation.quotes.updateLive('A', '1d', {
      time: START + 2 * DAY,
      open,
      high,
      low,
      close,
      volume: 0,
    });
    expect(await tradesOf(setup)).toEqual(['A long 10: 0@100 2@0.04 ruin']);
  });
});
