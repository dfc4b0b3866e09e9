import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { randomWalk } from '#test/support/random-walk.ts';
import { HEADER, importing, load } from './harness.ts';

const TWO_DAYS = ['2024-01-30 10.5 12 10 11.25 1500', '2024-01-31 11.5 13 11 12.75 2500'];

describe('with no settings', () => {
  test.each(
    Object.entries({
      'titles, units and totals': [
        'Prices of ACME',
        'Exported,2024-02-01',
        '',
        HEADER,
        ',USD,USD,USD,USD,shares',
        '2024-01-30,10.5,12,10,11.25,1500',
        '2024-01-31,11.5,13,11,12.75,2500',
        'Total,22,25,21,24,4000',
      ],
      German: [
        'Datum;Erster;Hoch;Tief;Schlusskurs;Stücke',
        '31.01.2024;11,50;13,00;11,00;12,75;2.500',
        '30.01.2024;10,50;12,00;10,00;11,25;1.500',
      ],
      'Chinese, close before high': [
        '日期,开盘,收盘,最高,最低,成交量',
        '2024/1/30,10.5,11.25,12,10,1500',
        '2024/1/31,11.5,12.75,13,11,2500',
      ],
      'unknown headings': [
        'aa,bb,cc,dd,ee,ff',
        '2024-01-30,10.5,12,10,11.25,1500',
        '2024-01-31,11.5,13,11,12.75,2500',
      ],
      'a heading cut short': [
        'Datum,Zuletzt,Eröffn.,Hoch,Tief,Vol.',
        '30.01.2024,11.25,10.5,12,10,1500',
        '31.01.2024,12.75,11.5,13,11,2500',
      ],
      'only some headings known': [
        'Date,Close,aa,bb,cc,Volume',
        '2024-01-30,11.25,10,10.5,12,1500',
        '2024-01-31,12.75,11,11.5,13,2500',
      ],
      'no header, low first': ['1706572800,10,12,10.5,11.25,1500', '1706659200,11,13,11.5,12.75,2500'],
      'no header, with an adjusted close': [
        '2024-01-30,10.5,12,10,11.25,9,1500',
        '2024-01-31,11.5,13,11,12.75,10.2,2500',
      ],
      '.NET ticks': [
        HEADER,
        '638421696000000000,10.5,12,10,11.25,1500',
        '638422560000000000,11.5,13,11,12.75,2500',
      ],
      'aligned with blanks': [
        'Date        Open  High Low Close  Volume',
        '2024-01-30  10.5  12   10  11.25  1500',
        '2024-01-31  11.5  13   11  12.75  2500',
      ],
      'local midnights': [
        HEADER,
        '2024-01-30 00:00:00+09:00,10.5,12,10,11.25,1500',
        '2024-01-31 00:00:00+09:00,11.5,13,11,12.75,2500',
      ],
      'month names and dollars': [
        'Date|Open|High|Low|Close*|Adj Close**|Volume',
        'Jan 31, 2024|$11.50|$13|$11|$12.75|$1|2.5K',
        'Jan 30, 2024|$10.50|$12|$10|$11.25|$1|1.5K',
      ],
      'MetaStock with a period and no time': [
        '<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>',
        'A,D,20240130,000000,10.5,12,10,11.25,1500',
        'A,D,20240131,000000,11.5,13,11,12.75,2500',
      ],
      "R's unnamed dates": [
        '"A.Open" "A.High" "A.Low" "A.Close" "A.Volume"',
        '"2024-01-30" 10.5 12 10 11.25 1500',
        '"2024-01-31" 11.5 13 11 12.75 2500',
      ],
      'a running number first': [
        `,${HEADER}`,
        '0,2024-01-30,10.5,12,10,11.25,1500',
        '1,2024-01-31,11.5,13,11,12.75,2500',
      ],
      JSON: [
        '{"results":[{"t":1706572800000,"o":10.5,"h":12,"l":10,"c":11.25,"v":1500},',
        '{"t":1706659200000,"o":11.5,"h":13,"l":11,"c":12.75,"v":2500}]}',
      ],
    }),
  )('%s', async (_, lines) => {
    const { problem, rows } = await load(lines);
    expect(problem).toBeUndefined();
    expect(rows).toEqual(TWO_DAYS);
  });

  test('a column that may be the missing volume is named', async () => {
    const { warnings } = await load(['Date,Open,High,Low,Close,Menge', '2024-01-31,1,2,1,2,900']);
    expect(warnings).toEqual(['No column was taken as the volume, and these were not used: "Menge".']);
  });

  test('a few rows with the close first are read if each bar opens at the last close, else doubted', async () => {
    const lines = [
      '1706572800,16500,11.25,12,10,10.5,1500',
      '1706659200,30000,12.75,13,11,11.25,2500',
      '1706745600,42000,12,14,11.5,12.75,3400',
    ];
    expect(await load(lines)).toMatchObject({
      rows: ['2024-01-30 10.5 12 10 11.25 1500', '2024-01-31 11.25 13 11 12.75 2500', expect.anything()],
      warnings: [],
    });
    const { warnings } = await load(lines.slice(0, 2));
    expect(warnings).toEqual([expect.stringContaining('Column 3 was taken as the open and column 6')]);
  });

  test("a bar's own volume is taken, not the day's running total", async () => {
    const lines = [
      '2024-01-31 09:31:00,12,10,10.5,11.25,91500,1500,0',
      '2024-01-31 09:32:00,13,11,11.5,12.75,94030,2500,0',
      '2024-01-31 09:33:00,13,12,12.75,12.5,94730,700,0',
    ];
    for (const ordered of [lines, lines.toReversed()]) {
      const { rows } = await load(ordered);
      expect(rows.map((row) => row.split(' ').at(-1))).toEqual(['1500', '2500', '700']);
    }
  });

  test('nanoseconds of 1990 are no .NET ticks', async () => {
    const { rows } = await load([HEADER, '631238400000000000,1,2,1,2,9', '631324800000000000,1,2,1,2,9']);
    expect(rows).toEqual(['1990-01-02 1 2 1 2 9', '1990-01-03 1 2 1 2 9']);
  });

  test('four tickers side by side are no bar', async () => {
    const { symbols, series } = await load(['Date,KO,PEP,PG,CL', '2024-01-31,60,90,50,70']);
    expect([symbols.length, series.length]).toEqual([0, 4]);
  });

  test('a quote keeps the side that did not change', async () => {
    const { rows } = await load([
      'Time,Bid,Ask,Last',
      '2024-01-31 10:00:00.1,1,2,',
      '2024-01-31 10:00:00.7,,3,',
    ]);
    expect(rows).toEqual(['2024-01-31T10:00:00Z 1.5 2 1.5 2 0']);
  });

  test('headings choose the code page', async () => {
    const header = Buffer.from('c4e0f2e03bd6e5ede03bcee1fae5ec0a', 'hex');
    const { rows } = await load(Buffer.concat([header, Buffer.from('31.01.2024;12,5;7')]));
    expect(rows).toEqual(['2024-01-31 12.5 12.5 12.5 12.5 7']);
  });

  test('any mix of separator, notation, order and encoding gives the same bars', async () => {
    const { load, store } = importing();
    const pad = (number) => String(number).padStart(2, '0');
    const dates = [
      (date) => date.toISOString().slice(0, 10),
      (date) => `${pad(date.getUTCDate())}.${pad(date.getUTCMonth() + 1)}.${date.getUTCFullYear()}`,
      (date) => `${date.getUTCMonth() + 1}/${date.getUTCDate()}/${pad(date.getUTCFullYear() % 100)}`,
      (date) => date.toLocaleDateString('fr', { dateStyle: 'long', timeZone: 'UTC' }),
      (date) => date.toISOString().slice(0, 10).replaceAll('-', ''),
      (date) => String(date.getTime() / 1000),
      (date) => `${date.getTime()}000`,
      (date) => `${date.getTime()}000000`,
    ];
    const style = fc.record({
      seed: fc.nat(),
      separator: fc.constantFrom(',', ';', '\t', '|'),
      locale: fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN'),
      useGrouping: fc.boolean(),
      date: fc.constantFrom(...dates),
      hasHeader: fc.boolean(),
      isNewestFirst: fc.boolean(),
      lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
      encoding: fc.constantFrom('utf8', 'utf16le'),
    });
    await fc.assert(
      fc.asyncProperty(style, async ({ seed, separator, locale, useGrouping, date, ...file }) => {
        const bars = randomWalk(40, { seed, start: Date.UTC(2021, 0, 4) });
        const numbers = new Intl.NumberFormat(locale, { useGrouping });
        const lines = Array.from(bars.time, (time, i) =>
          [
            date(new Date(time)),
            ...['open', 'high', 'low', 'close', 'volume'].map((name) => numbers.format(bars[name][i])),
          ]
            .map((cell) => (cell.includes(separator) ? `"${cell}"` : cell))
            .join(separator),
        );
        if (file.isNewestFirst) lines.reverse();
        if (file.hasHeader) lines.unshift(HEADER.replaceAll(',', separator));
        store.apply({ remove: [{ symbol: 'TEST' }] });
        const { problem } = await load(Buffer.from(lines.join(file.lineEnd), file.encoding));
        expect(problem).toBeUndefined();
        expect(store.read('TEST', '1d')).toEqual(bars);
      }),
      { numRuns: 60 },
    );
  });
});

describe('symbols', () => {
  const MIXED = ['Ticker,Date,Close', 'AA,2024-01-30,1', 'BB,2024-01-30,2', 'aa,2024-01-31,3'];
  const counts = ({ symbols }) => symbols.map(({ symbol, bars }) => `${symbol} ${bars}`);

  test('a column sorts the rows out, and a given symbol picks one', async () => {
    expect(counts(await load(MIXED))).toEqual(['AA 2', 'BB 1']);
    expect(counts(await load(MIXED, { symbol: 'BB' }))).toEqual(['BB 1']);
    expect((await load(MIXED, { symbol: 'CC' })).problem.message).toContain('CC is not among them');
  });

  test('yfinance names a symbol above each column', async () => {
    const { load, rowsOf } = importing();
    const { symbols } = await load([
      'Price,Close,Close,Volume,Volume',
      'Ticker,AA,BB,AA,BB',
      'Date,,,,',
      '2024-01-30,1,,10,',
      '2024-01-31,2,3,20,30',
    ]);
    expect(symbols.map(rowsOf)).toEqual([
      ['2024-01-30 1 1 1 1 10', '2024-01-31 2 2 2 2 20'],
      ['2024-01-31 3 3 3 3 30'],
    ]);
  });

  test("a company's bond is kept apart from its share, and the date may come from the name", async () => {
    const report = await load(
      ['SYMBOL,SERIES,OPEN,CLOSE', 'ACME,eq,1,1', 'ACME,N2,2,2'],
      {},
      'cm23MAR2021bhav.csv',
    );
    expect(counts(report)).toEqual(['ACME 1', 'ACME-N2 1']);
    expect(report.rows).toEqual(['2021-03-23 1 1 1 1 0']);
  });

  test("a vendor's monthly files are one symbol", async () => {
    expect(counts(await load(['Date,Close', '2024-01-31,1'], {}, 'BTCUSDT-1d-2024-01.csv'))).toEqual([
      'BTCUSDT 1',
    ]);
  });

  test('a list without dates describes them', async () => {
    const { load, store } = importing();
    await load(['Symbol,Name,Sector,Tick size,Shares out', 'AA,"Acme, Inc.",Tools,0.05,1.2M']);
    expect(store.symbols.info('AA')).toMatchObject({
      name: 'Acme, Inc.',
      sector: 'Tools',
      tickSize: 0.05,
      facts: { sharesout: 1_200_000 },
    });
  });
});

describe('times', () => {
  const closes = (times) => ['Time,Close', ...times.map((time, index) => `${time},${index + 1}`)];
  const timesOf = ({ rows }) => rows.map((row) => row.split(' ')[0]);

  test.each([
    ['1w', ['2024-01-01', '2024-01-08', '2024-01-15', '2024-01-22']],
    ['1M', ['2024-01-31', '2024-02-29', '2024-03-28', '2024-04-30']],
    ['1d', ['2024-01-01', '2024-01-08']],
    ['15m', ['2024-01-02 09:00', '2024-01-02 09:45', '2024-01-02 10:15', '2024-01-04 14:00']],
    [
      '1h',
      ['09:30', '10:30', '11:30', '12:30', '13:30', '14:30', '15:30', '16:00'].map(
        (time) => `2024-01-02 ${time}`,
      ),
    ],
  ])('the interval %s shows in the gaps', async (interval, times) => {
    expect((await load(closes(times))).symbols[0].interval).toBe(interval);
  });

  test('a time of day may stand apart, without its leading zero', async () => {
    const report = await load(['Date,Time,Close', '01/31/2024,955,1', '01/31/2024,1000,2']);
    expect(timesOf(report)).toEqual(['2024-01-31T09:55:00Z', '2024-01-31T10:00:00Z']);
  });

  test('the hour that a clock change repeats keeps both its bars', async () => {
    const hours = ['00:00', '01:00', '01:00', '02:00'].map((time) => `2024-11-03 ${time}`);
    const report = await load(closes(hours), { timeZone: 'America/New_York' });
    expect(timesOf(report)).toEqual(['04', '05', '06', '07'].map((hour) => `2024-11-03T${hour}:00:00Z`));
  });

  test('daily bars that open on the evening before get their trading date', async () => {
    const evenings = ['07', '08', '09', '10', '11', '14'].map((day) => `2024-01-${day}T22:00:00Z`);
    expect(timesOf(await load(closes(evenings)))).toEqual(
      ['08', '09', '10', '11', '12', '15'].map((day) => `2024-01-${day}`),
    );
  });

  test('ticks become bars, in their own order within a second', async () => {
    const trades = ['1706711461,9,1', '1706711400,7,2', '1706711400,8,4', '1706711400,5,8'];
    expect((await load(trades)).rows).toEqual([
      '2024-01-31T14:30:00Z 5 8 5 7 14',
      '2024-01-31T14:31:01Z 9 9 9 9 1',
    ]);
    expect((await load(trades, { interval: '5m' })).rows).toEqual(['2024-01-31T14:30:00Z 5 9 5 9 15']);
  });

  test('a longer interval gathers bars instead of relabelling them', async () => {
    const report = await load(closes(['2024-01-31 10:00', '2024-01-31 10:01', '2024-01-31 10:02']), {
      interval: '1d',
    });
    expect(report.rows).toEqual(['2024-01-31 1 3 1 3 0']);
  });
});

test('prices can be scaled and adjusted', async () => {
  expect(
    (await load(['19980102 00:00,136300,162500,135000,162500,63'], { priceFactor: 0.0001 })).rows,
  ).toEqual(['1998-01-02 13.63 16.25 13.5 16.25 63']);
  expect(
    (await load([`${HEADER},Adj Close`, '2024-01-31,10,12,8,11,100,5.5'], { adjust: true })).rows,
  ).toEqual(['2024-01-31 5 6 4 5.5 200']);
});
