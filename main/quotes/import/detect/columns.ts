import { type ColumnRole, DATE_ORDERS, type ImportFormat } from '#shared/contract/imports.ts';
import { stemOf } from '../input-file.ts';
import { Refusal } from '../refusal.ts';
import { StampReader } from '../values/stamps.ts';
import { guessBars } from './bar-columns.ts';
import { rolesByHeading } from './by-heading.ts';
import { guessDateColumn, guessSymbolColumn, guessTicks, startsWithCodes } from './by-values.ts';
import { LEAN_DAY } from './file-name.ts';
import type { TableHead } from './header.ts';
import { knownHeading } from './headings.ts';
import { hasTimesOfDay, numericNotation } from './notation.ts';
import { type ColumnProfile, mostly } from './profile.ts';
import { preferQuantity } from './quantity.ts';
import { describeGuess, findUnnamedParts } from './unnamed.ts';

export const INFO_ROLES: ColumnRole[] = [
  'name',
  'market',
  'group',
  'sector',
  'industry',
  'currency',
  'tickSize',
  'lotSize',
  'pointValue',
  'marginDeposit',
  'watchlist',
  'fact',
];
const RANGE_ROLES: ColumnRole[] = ['open', 'high', 'low'];

/** Binance's layout, in which three ids stand among the numbers. */
const AGGREGATED_TRADES: ColumnRole[] = ['skip', 'close', 'volume', 'skip', 'skip', 'date'];

interface Evidence {
  head: TableHead;
  profiles: ColumnProfile[];
  fileName: string;
  format: ImportFormat;
  warn(text: string): void;
}

/** What each column holds, by its heading where that is known and by its values where not. */
export function detectColumns(evidence: Evidence): ColumnRole[] {
  const { head, profiles, fileName, format } = evidence;
  if (head.header.length === 0 && LEAN_DAY.test(stemOf(fileName)) && profiles.length === 6) {
    return ['milliseconds', 'open', 'high', 'low', 'close', 'volume'];
  }
  if (head.header.length === 0 && /-aggTrades-\d{4}/.test(fileName) && profiles.length >= 7) {
    return profiles.map((_, column) => AGGREGATED_TRADES[column] ?? 'skip');
  }
  const roles = head.columnSymbols
    ? rolesBySymbol(evidence, head.columnSymbols)
    : rolesByHeading(head.header, profiles, format.adjust ?? false);
  const has = (...wanted: ColumnRole[]) => wanted.some((role) => roles.includes(role));
  const unused = () => [...roles.keys()].filter((column) => roles[column] === 'skip');
  const numeric = () => unused().filter((column) => profiles[column].isNumeric);

  const isList = has('symbol') && has(...INFO_ROLES) && !has('date', ...RANGE_ROLES) && !format.date;
  if (isList)
    return roles.map((role, column) =>
      role === 'symbol' || INFO_ROLES.includes(role) ? role : head.header[column] ? 'fact' : 'skip',
    );

  if (!has('date')) {
    // Under a heading, a number is whatever the heading says, however much it looks like Unix time.
    const open = profiles.map((profile, column) =>
      roles[column] === 'skip' && (column === 0 || !head.header[column] || !profile.isNumeric)
        ? profile
        : { ...profile, values: [], isDate: false },
    );
    const date = guessDateColumn(open);
    if (date >= 0) roles[date] = 'date';
  }
  const [dates, times] = [profiles[roles.indexOf('date')], profiles[roles.indexOf('time')]];
  // A number beside a whole date and time is some part of it, such as the hour.
  if (dates && times?.isNumeric && hasTimesOfDay(dates)) roles[roles.indexOf('time')] = 'skip';
  const clock = unused().find((column) => profiles[column].isClock);
  if (clock !== undefined && !has('time') && !dates?.values[0]?.includes(':')) roles[clock] = 'time';

  if (!has('close', 'bid', ...RANGE_ROLES)) guessPrices(roles, numeric(), evidence);
  else if (has('close') && !head.columnSymbols && !format.keepSeries)
    findUnnamedParts(roles, numeric(), head).forEach(evidence.warn);
  if (has('close') && !head.columnSymbols) preferQuantity(roles, numeric(), head);
  if (format.keepSeries || !has('close', 'bid', ...RANGE_ROLES)) {
    const isBare = !has('close', 'bid');
    for (const [column, role] of roles.entries()) {
      const isSpare = role === 'skip' || (isBare && ['volume', 'openInterest'].includes(role));
      const heading = head.header[column];
      if (isSpare && heading && profiles[column].isNumeric && knownHeading(heading)?.meaning !== 'stamp')
        roles[column] = 'series';
    }
  }
  return roles;
}

function rolesBySymbol({ head, profiles, format }: Evidence, columnSymbols: string[]): ColumnRole[] {
  const roles = profiles.map((): ColumnRole => 'skip');
  for (const symbol of new Set(columnSymbols)) {
    const own = head.header.map((heading, column) => (columnSymbols[column] === symbol ? heading : ''));
    for (const [column, role] of rolesByHeading(own, profiles, format.adjust ?? false).entries()) {
      if (role !== 'skip') roles[column] = role;
    }
  }
  return roles;
}

function guessPrices(roles: ColumnRole[], numeric: number[], { head, profiles, warn }: Evidence): void {
  const hasHeader = head.header.length > 0;
  const date = roles.indexOf('date');
  let symbol = hasHeader ? -1 : guessSymbolColumn(profiles);
  if (!hasHeader && symbol < 0 && date === 1 && !roles.includes('time') && startsWithCodes(profiles))
    symbol = 0;
  if (roles[symbol] === 'skip') roles[symbol] = 'symbol';
  const direction = directionOf(
    head.sample.map(({ cells }) => cells[date] ?? ''),
    profiles[date],
  );

  // MetaStock's 093000 follows the date, and would pass for a number.
  const next = profiles[date + 1]?.values ?? [];
  const mayBeClock =
    date >= 0 &&
    numeric.includes(date + 1) &&
    mostly(next, (value) => /^(?:0|[0-2]?\d[0-5]\d(?:[0-5]\d)?)$/.test(value), 1);
  const repeatsDates =
    new Set(head.sample.map(({ cells }) => `${cells[symbol]} ${cells[date]}`)).size <= head.sample.length / 2;
  const isClock = mayBeClock && repeatsDates && !roles.includes('time');
  if (isClock) roles[date + 1] = 'time';
  const values = numeric.filter((column) => roles[column] === 'skip');

  const hadVolume = roles.indexOf('volume');
  // Four tickers side by side also have a highest and a lowest.
  const isWide =
    hasHeader && values.every((column) => /^[A-Z^][A-Z.=-]{0,4}$/.test(head.header[column] ?? ''));
  const guess = isWide ? undefined : guessBars(roles, values, head.sample, direction);
  if (guess) {
    for (const column of values) if (hadVolume >= 0 && roles[column] === 'volume') roles[column] = 'skip';
    if (hasHeader) warn(describeGuess(roles, values, head.header));
    else if (guess === 'doubtful') {
      const [open, close] = [roles.indexOf('open') + 1, roles.indexOf('close') + 1];
      warn(
        `Without a header, the rows do not tell the open from the close. Column ${open} was taken as the open and column ${close} as the close.`,
      );
    }
  } else if (!hasHeader && date >= 0 && !guessTicks(roles, values, head.sample)) {
    throw new Refusal(
      `Line ${head.sample[0].line}: there is no header, and the values do not show which columns are the prices.`,
      'columns',
    );
  }
}

/** 1 if the rows run oldest first, -1 if newest first, and 0 if that is open. */
function directionOf(texts: string[], profile: ColumnProfile | undefined): number {
  const numeric = profile && numericNotation(profile);
  const directions = (numeric ? [numeric] : DATE_ORDERS).flatMap((notation) => {
    const reader = new StampReader(notation);
    const times = texts.map((text) => reader.read(text));
    return times.some(Number.isNaN) ? [] : times.slice(1).map((time, row) => Math.sign(time - times[row]));
  });
  const distinct = new Set(directions.filter(Boolean));
  return distinct.size === 1 ? [...distinct][0] : 0;
}
