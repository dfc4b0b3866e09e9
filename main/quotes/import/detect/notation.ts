import { type ColumnRole, DATE_ORDERS, type DateOrder } from '#shared/contract/imports.ts';
import { DAY, isoDate } from '#shared/time.ts';
import { quoted, Refusal } from '../refusal.ts';
import type { Table } from '../tables/table.ts';
import { type DecimalMark, looseNumber, parseNumber } from '../values/numbers.ts';
import { type DateNotation, StampReader } from '../values/stamps.ts';
import type { TableHead } from './header.ts';
import { type ColumnProfile, mostly } from './profile.ts';

/** Rows in favour of one reading, after which the rest of the file need not be asked. */
const ENOUGH = 20;
const PRICE_ROLES: ColumnRole[] = ['open', 'high', 'low', 'close', 'bid', 'ask'];
const THIRTY_SECONDS = /^\d{2,3}['’](?:[0-2]\d|3[01])\d$/;

/** As Unix nanoseconds they would lie around 1990, of which there are bars on whole minutes but nothing finer. */
function areTicks(values: string[]): boolean {
  const isWholeMinute = (value: string) => BigInt(value) % 60_000_000_000n === 0n;
  const stamps = values.filter((value) => /^6[0-5]\d{16}$/.test(value));
  return stamps.length > 0.9 * values.length && !stamps.every(isWholeMinute);
}

/** Unix time, .NET's ticks or serial days, where the values are plain numbers that spell no dates. */
export function numericNotation({ values, isDate, isNumeric }: ColumnProfile): DateNotation | undefined {
  if (!isNumeric || isDate) return undefined;
  if (areTicks(values)) return 'ticks';
  if (mostly(values, (value) => Math.abs(looseNumber(value)) > 1e8, 0.3)) return 'unix';
  return mostly(values, (value) => looseNumber(value) > 3000 && looseNumber(value) < 110_000)
    ? 'serial'
    : undefined;
}

/** Whether the dates come with times that differ from row to row, by more than a clock change explains. */
export function hasTimesOfDay(profile: ColumnProfile): boolean {
  const numeric = numericNotation(profile);
  return (numeric ? [numeric] : DATE_ORDERS).some((notation) => {
    const reader = new StampReader(notation);
    const times = profile.values.map((text) => reader.read(text)).filter((time) => !Number.isNaN(time));
    const { size } = new Set(times.map((time) => time % DAY));
    return size > 2 || (size === 2 && times.length === 2);
  });
}

/** Reads on until only one order fits the dates, and asks if the file ends before that. */
export function detectDateOrder(table: Table, head: TableHead, column: number): DateOrder {
  const readings = DATE_ORDERS.map((order) => ({
    order,
    reader: new StampReader(order),
    failures: 0,
    path: 0,
    last: Number.NaN,
  }));
  let doubt: { line: number; text: string } | undefined;
  let agreed = 0;
  table.scan((cells, line) => {
    if (line <= head.skipLines) return false;
    const text = cells[column] ?? '';
    const times = readings.map(({ reader }) => reader.read(text));
    const distinct = new Set(times.filter((time) => !Number.isNaN(time)));
    if (distinct.size === 0) return false;
    if (distinct.size > 1) doubt ??= { line, text };
    for (const [index, reading] of readings.entries()) {
      if (Number.isNaN(times[index])) reading.failures++;
      else {
        reading.path += Math.abs(times[index] - reading.last) || 0;
        reading.last = times[index];
      }
    }
    if (/^\d{4}\D/.test(text)) agreed++;
    const [, runnerUp] = readings.map(({ failures }) => failures).sort((a, b) => a - b);
    return runnerUp >= ENOUGH || (agreed >= ENOUGH && !doubt);
  });

  const fewest = Math.min(...readings.map(({ failures }) => failures));
  let fitting = readings.filter(({ failures }) => failures === fewest);
  if (!doubt || fitting.length === 1) return fitting[0].order;
  const { line, text } = doubt;
  // With two-digit years, mistaking the day for the year makes the dates leap about.
  const shortest = Math.min(...fitting.map(({ path }) => path));
  const [yearFirst] = readings;
  if (fitting.includes(yearFirst) && shortest > 0) {
    if (yearFirst.path > shortest * 10) fitting = fitting.slice(1);
    else if (fitting.slice(1).every(({ path }) => path > yearFirst.path * 10)) return 'ymd';
  }
  // 02-Jan-24 is never written with the year first.
  if (/^\d\d?\W?\p{L}{3}|^\p{L}{3}/u.test(text) && fitting.length > 1)
    fitting = fitting.filter(({ order }) => order !== 'ymd');
  const dates = [...new Set(fitting.map(({ reader }) => isoDate(reader.read(text))))];
  if (
    dates.length === 1 &&
    fitting.every(({ path, last }) => path === fitting[0].path && last === fitting[0].last)
  )
    return fitting[0].order;
  throw new Refusal(
    `Line ${line}: the date ${quoted(text)} may be ${dates.join(' or ')}, and no other date in the file settles the order of day and month.`,
    'dateOrder',
  );
}

/** Bond futures' `110'160` is 110 and 16/32, but would read as a Swiss 110,160. */
function refuseThirtySeconds({ sample }: TableHead, roles: ColumnRole[]): void {
  const prices = sample.flatMap(({ cells, line }) =>
    cells.flatMap((text, column) =>
      PRICE_ROLES.includes(roles[column]) && /[1-9]/.test(text) ? { line, text } : [],
    ),
  );
  if (prices.length === 0 || !prices.every(({ text }) => THIRTY_SECONDS.test(text))) return;
  const [{ line, text }] = prices;
  throw new Refusal(
    `Line ${line}: the price ${quoted(text)} may be in 32nds, which are not read; export such prices as decimals. Go on only if the apostrophe marks thousands.`,
    'decimal',
  );
}

/** Looks for numbers that only one mark explains. `1,234` and `1.234` are explained by both. */
export function detectDecimal(table: Table, head: TableHead, roles: ColumnRole[]): DecimalMark {
  refuseThirtySeconds(head, roles);
  const votes = { point: 0, comma: 0 };
  let doubt: { line: number; text: string; role: ColumnRole } | undefined;
  let rows = 0;
  table.scan((cells, line) => {
    if (line <= head.skipLines) return false;
    for (const [column, text] of cells.entries()) {
      const role = roles[column] ?? 'skip';
      if (!/[.,]/.test(text) || ['date', 'time', 'symbol', 'name'].includes(role)) continue;
      const [isPoint, isComma] = (['point', 'comma'] as const).map(
        (mark) => !Number.isNaN(parseNumber(text, mark)),
      );
      if (isPoint !== isComma) votes[isPoint ? 'point' : 'comma'] += role === 'skip' ? 0.01 : 1;
      else if (isPoint && role !== 'skip' && (!doubt || (doubt.role === 'volume' && role !== 'volume')))
        doubt = { line, text, role };
    }
    return votes.point + votes.comma >= ENOUGH || (++rows > 20_000 && doubt !== undefined);
  });
  if (votes.point !== votes.comma) return votes.point > votes.comma ? 'point' : 'comma';
  if (!doubt) return 'point';

  // Where numbers have decimal commas, programs that write no header, or commas between cells, do not group digits.
  const separator = table.text?.separator;
  const isPlain = doubt.text.includes('.')
    ? separator !== ';' || head.header.length === 0
    : separator === ',' && doubt.role === 'volume';
  if (isPlain) return 'point';
  const values = (['point', 'comma'] as const).map((mark) => parseNumber(doubt?.text ?? '', mark));
  throw new Refusal(
    `Line ${doubt.line}: the number ${quoted(doubt.text)} may be ${values.join(' or ')}, and no other number in the file shows the decimal mark.`,
    'decimal',
  );
}
