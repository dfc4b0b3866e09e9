import type { ColumnRole } from '#shared/contract/imports.ts';
import type { Row } from '../tables/table.ts';
import { looseNumber } from '../values/numbers.ts';
import { isWrittenDate } from '../values/stamps.ts';
import { hasTimesOfDay } from './notation.ts';
import { type ColumnProfile, isRecentUnixTime, isSerialDate, mostly } from './profile.ts';

const NOT_A_SYMBOL = /^(?:buy|sell|bid|ask|true|false|market|limit|[bsdwmi])$/i;

const isCompactDate = (value: string) => /^(?:19|20)\d{6}/.test(value) && isWrittenDate(value);

/** The surest first: an id or a volume may pass for Unix seconds or a short date, but not for the others. */
const DATE_SIGNS: ((profile: ColumnProfile, column: number) => boolean)[] = [
  ({ isDate, isNumeric }) => isDate && !isNumeric,
  ({ values }, column) => column <= 2 && mostly(values, isCompactDate, 0.9),
  ({ values }) => mostly(values, (value) => /^\d{13,}$/.test(value) && isRecentUnixTime(value), 0.9),
  ({ values }) => mostly(values, isCompactDate),
  ({ values }) => mostly(values, isRecentUnixTime),
  ({ values }, column) =>
    column <= 2 && mostly(values, (value) => /^\d+$/.test(value) && isWrittenDate(value), 0.9),
  ({ values }, column) =>
    column === 0 && mostly(values, (value) => /^\d{5}$/.test(value) && isSerialDate(value), 0.9),
];

/** The column that looks most like dates, or -1. */
export function guessDateColumn(profiles: ColumnProfile[]): number {
  return DATE_SIGNS.map((sign) => profiles.findIndex(sign)).find((column) => column >= 0) ?? -1;
}

/** Whether the first column holds codes such as 7203, as Asian exchanges name shares, and no row numbers. */
export function startsWithCodes([codes, dates]: ColumnProfile[]): boolean {
  const isRepeating = ({ values }: ColumnProfile) => new Set(values).size <= values.length / 2;
  return (
    codes.values.every((value) => /^\d{4,6}$/.test(value)) &&
    (isRepeating(codes) || (isRepeating(dates) && !hasTimesOfDay(dates)))
  );
}

/** For a file without headings: the first column of words that are no trade sides or periods, or -1. */
export function guessSymbolColumn(profiles: ColumnProfile[]): number {
  return profiles.findIndex(
    ({ values, isNumeric, isDate, isClock }, column) =>
      !isNumeric &&
      !isDate &&
      !isClock &&
      values.length > 0 &&
      (column === 0 || !values.every((value) => NOT_A_SYMBOL.test(value))),
  );
}

/** Marks a lone price, a bid and an ask, or the price and size of trades. */
export function guessTicks(roles: ColumnRole[], numeric: number[], sample: Row[]): boolean {
  const rows = sample.map(({ cells }) => cells.map(looseNumber));
  const mark = (columns: number[], ...names: ColumnRole[]) => {
    for (const [index, column] of columns.slice(0, names.length).entries()) roles[column] = names[index];
    return true;
  };
  for (let start = 0; start + 3 <= numeric.length; start++) {
    const [price, size, cost] = numeric.slice(start);
    const isCost = mostly(rows, (row) => Math.abs((row[price] * row[size]) / row[cost] - 1) < 1e-3, 0.9);
    if (isCost) return mark([price, size], 'close', 'volume');
  }
  const [first, second] = numeric;
  const isSpread = mostly(rows, (row) => row[second] >= row[first] && row[second] < row[first] * 1.01, 0.9);
  if (isSpread && (numeric.length === 2 || (numeric.length === 3 && rows.every((row) => !row[numeric[2]])))) {
    return mark(numeric, 'bid', 'ask');
  }
  const [, , third, fourth] = numeric;
  const isNear = (row: number[], column: number) => Math.abs(row[column] / row[first] - 1) < 0.01;
  // NinjaTrader and Kibot write the bid and the ask between a trade's price and its size.
  const hasQuote =
    numeric.length === 4 &&
    mostly(rows, (row) => isNear(row, second) && isNear(row, third) && row[second] <= row[third], 0.9) &&
    !mostly(rows, (row) => isNear(row, fourth));
  if (hasQuote) return mark([first, fourth], 'close', 'volume');
  const isSecondPrice = mostly(rows, (row) => Math.abs(row[second] / row[first] - 1) < 0.2, 0.9);
  return numeric.length > 0 && numeric.length <= 2 && !isSecondPrice && mark(numeric, 'close', 'volume');
}
