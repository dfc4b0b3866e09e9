import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { barsFromRows } from '#shared/bars.ts';
import { defaultRepeat } from '#shared/scans.ts';
import { DAY, HOUR } from '#shared/time.ts';
import { testWorkstation } from '#test/support/workstation.ts';

const START = Date.UTC(2024, 0, 1);
const ABOVE_TEN = 'Buy = Close > 10; AlertIf(Buy, "", "above", 1, 1 + 8);';
const PATIENCE = { timeout: 30_000 };

function setClose(workstation, symbol, day, close) {
  const bars = barsFromRows([
    { time: START + day * DAY, open: close, high: close, low: close, close, volume: 1 },
  ]);
  return workstation.quotes.apply({ series: [{ symbol, interval: '1d', bars }] });
}

async function hourlyScan(source, clock) {
  const workstation = testWorkstation({ clock });
  await Promise.all([
    setClose(workstation, 'A', 0, 11),
    setClose(workstation, 'B', 0, 9),
    setClose(workstation, 'C', 0, 9),
  ]);
  await workstation.call('formulas.write', { path: 'scan.afl', source, over: null });
  const setup = {
    formula: { path: 'scan.afl' },
    universe: { kind: 'symbols', symbols: ['A', 'B', 'C'] },
    interval: '1d',
    range: { kind: 'bars', count: 1 },
  };
  const repeat = { ...defaultRepeat('UTC'), enabled: true, every: '1h' };
  const { id } = await workstation.call('scans.create', {
    name: 'Hourly',
    mode: 'scan',
    setup,
    repeat,
    feeds: null,
  });
  await workstation.start();
  return { workstation, id };
}

async function resultAt(workstation, id, time) {
  await expect
    .poll(async () => (await workstation.call('scans.result', { id }))?.startedAt, PATIENCE)
    .toBe(time);
  return workstation.call('scans.result', { id });
}

const alerted = async (workstation) =>
  (await workstation.call('alerts.list', { limit: 100 }))
    .filter(({ text }) => text === 'above')
    .map(({ symbol }) => symbol)
    .sort();

test('after sleep it runs once, on what changed; after a restart it replays no alert', async () => {
  let now = START + DAY;
  const { workstation, id } = await hourlyScan(ABOVE_TEN, () => now);
  expect(await resultAt(workstation, id, now)).toMatchObject({ computed: 3, signals: [{ symbol: 'A' }] });

  await setClose(workstation, 'B', 0, 12);
  now += 5 * HOUR;
  expect(await resultAt(workstation, id, now)).toMatchObject({
    computed: 1,
    signals: [{ symbol: 'A' }, { symbol: 'B' }],
    fresh: [1],
  });
  expect(await workstation.call('scans.list', {})).toMatchObject([{ nextRun: now + HOUR }]);
  await workstation.close();

  const again = testWorkstation({ dataFolder: workstation.dataFolder, clock: () => now });
  await again.start();
  await resultAt(again, id, now);
  expect(await alerted(again)).toEqual(['A', 'B']);
});

test('a clock that is set back does not hold up a timer', async () => {
  let now = START + 9 * DAY;
  const { workstation, id } = await hourlyScan(ABOVE_TEN, () => now);
  await resultAt(workstation, id, now);
  now -= 7 * DAY;
  await expect.poll(() => workstation.call('scans.list', {})).toMatchObject([{ nextRun: now + HOUR }]);
});

test('an endless formula holds up no call, never overlaps itself, and can be stopped', async () => {
  let now = START + DAY;
  const { workstation, id } = await hourlyScan('while (1) x = 1;', () => now);
  const scan = async () => (await workstation.call('scans.list', {}))[0];
  await expect.poll(scan, PATIENCE).toMatchObject({ isRunning: true, nextRun: now + HOUR });
  const due = now + HOUR;
  now += 3 * HOUR;
  expect(
    await workstation.call('editor.check', { path: 'a.afl', source: 'x = 1;', symbol: 'A', interval: '1d' }),
  ).toMatchObject({ problem: undefined });
  const { nextRun, lastRun } = await scan();
  expect(nextRun === due || lastRun !== null).toBe(true);
  await workstation.call('scans.change', { id, change: { repeat: defaultRepeat('UTC') } });
  await workstation.call('scans.cancel', { id });
  expect(await scan()).toMatchObject({ isRunning: false });
});

test('a run takes up a change to the formula, or to a file that it includes', async () => {
  let now = START + DAY;
  const { workstation, id } = await hourlyScan(ABOVE_TEN, () => now);
  await resultAt(workstation, id, now);
  const hitsAfterWriting = async (files) => {
    for (const [path, source] of Object.entries(files))
      writeFileSync(join(workstation.dataFolder, 'formulas', path), source);
    now += HOUR;
    return (await resultAt(workstation, id, now)).signals.map(({ symbol }) => symbol);
  };
  const files = { 'level.afl': 'level = 10;', 'scan.afl': '#include "level.afl"\nBuy = Close < level;' };
  expect(await hitsAfterWriting(files)).toEqual(['B', 'C']);
  expect(await hitsAfterWriting({ 'level.afl': 'level = 100;' })).toEqual(['A', 'B', 'C']);
});
