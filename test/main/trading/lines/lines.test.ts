import { expect, test } from 'vitest';
import { Settings } from '#main/storage/settings.ts';
import { nextOccurrence } from '#main/trading/lines/day-times.ts';
import { HOUR, MINUTE, SECOND } from '#shared/time.ts';
import { openPaperTrading } from '../harness.ts';

// The clock starts at 15:00 UTC, which is 10:00 in New York, with ACME at 100.
function draw(paper, priceAt, revision = 1) {
  paper.drawn.set('a', { symbol: 'ACME', title: 'Trend line', interval: '1m', revision, priceAt });
}

async function armed(priceAt, more = {}) {
  const paper = openPaperTrading();
  draw(paper, priceAt);
  await arm(paper, more);
  await paper.wait(0);
  return paper;
}

const arm = (paper, more) =>
  paper.call('armLine', {
    drawingId: 'a',
    action: 'buy',
    recipe: { size: { unit: 'units', value: 10 } },
    ...more,
  });
const line = async (paper) => (await paper.call('lines', {})).at(-1);
const held = (paper) => paper.position()?.quantity ?? '0';

/** Lets time pass with the workstation awake. */
async function pass(paper, milliseconds) {
  for (let left = milliseconds; left > 0; left -= 10 * SECOND) await paper.wait(Math.min(left, 10 * SECOND));
}

test('a line trades once, when the price reaches it', async () => {
  const paper = await armed(() => 101);
  await paper.price(100.99);
  expect(held(paper)).toBe('0');
  for (const price of [101, 100, 102, 100, 102]) await paper.price(price);
  expect(paper.position('line 1')).toMatchObject({ quantity: '10', averagePrice: '101' });
  expect(await line(paper)).toMatchObject({
    status: 'done',
    note: 'Crossed at 101. Buy 10 ACME at market: filled.',
  });
  expect(paper.alerts).toHaveLength(1);
});

test('a sloped line is crossed where it stands now, and only by a new price', async () => {
  const start = Date.UTC(2026, 2, 2, 15);
  const paper = await armed((time) => 104 - (time - start) / MINUTE);
  await pass(paper, 2 * MINUTE);
  await paper.price(101.9);
  await pass(paper, 2 * MINUTE);
  expect(held(paper)).toBe('0');
  await paper.price(100.2);
  expect(held(paper)).toBe('10');
});

test('a cross in the other direction is let pass', async () => {
  const paper = await armed(() => 101, { direction: 'down', action: 'short' });
  await paper.price(102);
  expect(held(paper)).toBe('0');
  await paper.price(100.5);
  expect(held(paper)).toBe('-10');
});

test('moving a line over the price is no cross, and deleting it disarms it', async () => {
  const paper = await armed(() => 101);
  draw(paper, () => 99, 2);
  await paper.price(100.1);
  expect(await line(paper)).toMatchObject({ status: 'armed' });
  paper.drawn.clear();
  await paper.price(98);
  expect([held(paper), (await line(paper)).status]).toEqual(['0', 'disarmed']);
});

test("it keeps to its window, and its square-off closes only the line's own position and stop", async () => {
  const recipe = { size: { unit: 'units', value: 10 }, stop: { unit: 'points', value: 5 } };
  let paper = await armed(() => 101, {
    recipe,
    from: '10:01',
    squareOff: '10:03',
    timeZone: 'America/New_York',
  });
  await paper.place('buy', 3);
  for (const price of [102, 100]) await paper.price(price);
  expect(held(paper)).toBe('3');
  await pass(paper, MINUTE);
  await paper.price(102);
  expect([held(paper), paper.open().length, (await line(paper)).status]).toEqual(['13', 1, 'holding']);
  paper = await paper.restart();
  await pass(paper, 2 * MINUTE - SECOND);
  expect(held(paper)).toBe('13');
  await pass(paper, 11 * SECOND);
  expect([held(paper), paper.open().length]).toEqual(['3', 0]);
  expect(await line(paper)).toMatchObject({ status: 'done', note: 'Squared off.' });
});

test('a sloped line waits for its bars to catch up, at the start and after an outage', async () => {
  const before = await armed(() => 101);
  const backfill = Promise.withResolvers();
  before.market.backfill = backfill.promise;
  const paper = await before.restart();
  await paper.price(101.5);
  expect(held(paper)).toBe('0');
  backfill.resolve();
  await paper.wait(0);
  paper.market.hasGap = true;
  await paper.price(101.55);
  expect(held(paper)).toBe('0');
  paper.market.hasGap = false;
  await paper.price(101.6);
  expect(held(paper)).toBe('10');
});

test('a line that has long been waiting for bars says so once', async () => {
  const paper = await armed(() => 101);
  paper.market.hasGap = true;
  await pass(paper, 50 * SECOND);
  expect(paper.alerts).toEqual([]);
  await pass(paper, 3 * MINUTE);
  expect(paper.alerts).toMatchObject([{ symbol: 'ACME', text: expect.stringContaining('missing 1m bars') }]);
});

test('started halted, as from a backup, no line, held entry or unsent order trades', async () => {
  const before = await armed(() => 101);
  await before.place('buy', 1, { trailAmount: 1 });
  const unsent = await before.place('buy', 1, { limitPrice: 99 });
  before.desk().book.journal.saveOrder({ ...unsent, status: 'queued', placements: [] });
  new Settings(before.database).set('trading.haltedAt', before.market.now);
  const paper = await before.restart();
  for (const price of [102, 98]) await paper.price(price);
  expect([held(paper), paper.open(), (await line(paper)).status]).toEqual(['0', [], 'disarmed']);
});

test('it stays armed over a restart', async () => {
  const paper = await (await armed(() => 101)).restart();
  await paper.price(101.5);
  expect(held(paper)).toBe('10');
});

test.each([
  ['buy', '10', 'missed'],
  ['sell', '0', 'done'],
])('crossed an hour ago while nothing ran, a %s line leaves %s', async (action, position, status) => {
  const before = await armed(() => 99, { action });
  await before.place('buy', 10);
  await before.trading.close();
  before.market.now += HOUR;
  await before.price(97);
  const paper = await before.restart();
  await paper.price(97.01);
  expect([held(paper), (await line(paper)).status]).toEqual([position, status]);
});

test('stopped between its order and its own record, it does not trade again', async () => {
  const before = await armed(() => 101);
  await before.price(102);
  before.database.exec(`UPDATE armed_lines SET data = json_set(data, '$.status', 'firing')`);
  const paper = await before.restart();
  for (const price of [100, 102]) await paper.price(price);
  expect([held(paper), (await line(paper)).status]).toEqual(['10', 'done']);
});

test('an exit line opens nothing, and risk rules and the kill switch hold for lines', async () => {
  const paper = await armed(() => 99, { action: 'sell' });
  await paper.price(98);
  expect((await line(paper)).note).toContain('no long position');
  await paper.configure({ risk: { maxOrderQuantity: 4 } });
  await arm(paper);
  await paper.wait(0);
  await paper.price(100);
  expect(await line(paper)).toMatchObject({
    status: 'failed',
    note: expect.stringContaining('6 over the limit of 4'),
  });
  await arm(paper);
  await paper.call('halt', {});
  await expect(arm(paper)).rejects.toThrow('halted');
  await paper.call('resume');
  await paper.price(98);
  expect([held(paper), (await line(paper)).status]).toEqual(['0', 'disarmed']);
});

test.each([
  [{ drawingId: 'gone' }, 'straight line'],
  [{ until: '16:00', squareOff: '15:30' }, 'before the window ends'],
  [{ action: 'sell', squareOff: '15:30' }, 'nothing to square off'],
  [{ recipe: { size: { unit: 'riskMoney', value: 50 } } }, 'needs a stop'],
])('arming with %j is refused', async (more, message) => {
  await expect(armed(() => 101, more)).rejects.toThrow(message);
});

test('a square-off follows the wall clock over a change to summer time', () => {
  expect(nextOccurrence('09:00', 'America/New_York', Date.UTC(2026, 2, 7, 15))).toBe(
    Date.UTC(2026, 2, 8, 13),
  );
});
