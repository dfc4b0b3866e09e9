import { expect, test } from 'vitest';
import { seriesPacker, unpackBars } from '#main/quotes/packed-bars.ts';
import { SeriesCache } from '#main/quotes/series-cache.ts';
import { MINUTE } from '#shared/time.ts';
import { randomWalk } from '#test/support/random-walk.ts';
import { testWorkstation } from '#test/support/workstation.ts';

const series = (bytes) => ({ buffer: new SharedArrayBuffer(bytes), count: 0, optional: [] });

test('a full cache keeps what is in use, and gives up what has been idle longest', () => {
  let now = 0;
  const cache = new SeriesCache(300, () => now);
  const held = () => ['a', 'b', 'c', 'd'].filter((key) => cache.get(key, 1));
  for (const key of ['a', 'b', 'c', 'd']) cache.put(key, 1, series(100));
  expect(held()).toEqual(['a', 'b', 'c']);
  expect(cache.room()).toBe(0);

  now = 1;
  cache.get('a', 1);
  now = MINUTE + 1;
  cache.get('c', 1);
  expect(cache.room()).toBe(200);
  cache.put('d', 1, series(201));
  cache.put('d', 1, series(100));
  expect(held()).toEqual(['a', 'c', 'd']);
});

test('series with the same times keep them once, and only those do', () => {
  const [first, second, holed] = [1, 2, 3].map((seed) => randomWalk(10, { seed }));
  holed.time[4] += 1;
  const packed = [first, { ...second, aux1: second.low }, holed].map(seriesPacker());
  expect(packed.map(unpackBars)).toEqual([first, { ...second, aux1: second.low }, holed]);

  const cache = new SeriesCache(2000);
  for (const [at, series] of packed.entries()) cache.put(`${at}`, 1, series);
  expect(cache.room()).toBe(2000 - 3 * 480);
  cache.drop('0');
  expect(cache.room()).toBe(2000 - 3 * 480);
  cache.drop('1');
  expect(cache.room()).toBe(2000 - 480);
});

test('bars read from disk reach the cache, and leave it when they change', async () => {
  const { quotes } = testWorkstation();
  const write = (bars) => quotes.apply({ series: [{ symbol: 'A', interval: '1d', bars }] });
  for (const bars of [randomWalk(50, { seed: 1 }), randomWalk(60, { seed: 2 })]) {
    await write(bars);
    expect(quotes.locate('A', '1d').packed).toBeUndefined();
    expect(await quotes.bars('A', '1d')).toEqual(bars);
    await expect
      .poll(() => quotes.locate('A', '1d').packed?.count, { timeout: 30_000 })
      .toBe(bars.time.length);
    expect(await quotes.bars('A', '1d')).toEqual(bars);
  }
});
