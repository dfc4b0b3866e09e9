import type { ColumnRole } from '#shared/contract/imports.ts';
import type { Row } from '../tables/table.ts';
import { looseNumber } from '../values/numbers.ts';
import { mostly } from './profile.ts';

/** With fewer bars, only a nearly unbroken line of prices shows which column is the open. */
const ENOUGH_BARS = 10;

/**
 * Finds four neighbouring columns of which one is always highest and one lowest, and marks them and the volume
 * beside them in `roles`. `direction` is the sign of time down the rows, or 0. It is `doubtful` where the layout
 * is unusual and the rows do not tell the open from the close.
 */
export function guessBars(
  roles: ColumnRole[],
  numeric: number[],
  sample: Row[],
  direction: number,
): 'found' | 'doubtful' | undefined {
  const written = sample.map(({ cells }) => cells.map(looseNumber));
  const rows = direction < 0 ? written.toReversed() : written;
  const isOneSeries = direction !== 0 && !roles.includes('symbol');
  for (let start = 0; start + 4 <= numeric.length; start++) {
    const four = numeric.slice(start, start + 4);
    const bars = rows.filter((row) => four.every((column) => row[column] > 0));
    const extreme = (pick: (...values: number[]) => number, among: number[]) =>
      among.find((column) =>
        mostly(bars, (row) => row[column] === pick(...four.map((other) => row[other])), 0.9),
      );
    const high = extreme(Math.max, [four[1], four[2], four[0], four[3]]);
    const low = extreme(
      Math.min,
      [four[2], four[1], four[0], four[3]].filter((column) => column !== high),
    );
    if (high === undefined || low === undefined || !mostly(bars, (row) => row[high] < row[low] * 2)) continue;

    const [left, right] = four.filter((column) => column !== high && column !== low);
    const isMirrored = high === four[2] && low === four[1];
    const [usualOpen, usualClose] = isMirrored ? [right, left] : [left, right];
    const follows = (open: number, close: number) =>
      isOneSeries &&
      bars.length >= 3 &&
      totalJump(rows, open, close) * (bars.length < ENOUGH_BARS ? 20 : 2) < totalJump(rows, close, open);
    const isSwapped = follows(usualClose, usualOpen);
    roles[high] = 'high';
    roles[low] = 'low';
    roles[usualOpen] = isSwapped ? 'close' : 'open';
    roles[usualClose] = isSwapped ? 'open' : 'close';

    // An adjusted close or an average price may stand before the volume.
    const beside = isMirrored && start > 0 ? numeric.slice(0, start).reverse() : numeric.slice(start + 4);
    const isPrice = (column: number) =>
      isSteadyRatio(bars, column, usualClose) ||
      // Kraken writes an average of 0 for a bar without trades.
      mostly(
        bars.filter((row) => row[column] !== 0),
        (row) => row[column] >= row[low] && row[column] <= row[high],
        0.9,
      );
    const [volume, next] = beside.filter((column) => !isPrice(column));
    if (volume !== undefined) roles[isRunningTotal(rows, volume, next) ? next : volume] = 'volume';
    return start > 0 && !isSwapped && !follows(usualOpen, usualClose) ? 'doubtful' : 'found';
  }
  return undefined;
}

/** IQFeed writes the day's volume so far before the bar's own. Odd lots count in the total only. */
function isRunningTotal(rows: number[][], total: number, part: number | undefined): boolean {
  if (part === undefined) return false;
  const traded = [...rows.keys()].slice(1).filter((row) => rows[row][part] > 0);
  const addsUp = (row: number) => {
    const share = rows[row][part] / (rows[row][total] - rows[row - 1][total]);
    return share > 0.5 && share < 1 + 1e-9;
  };
  return mostly(traded, addsUp, 0.8);
}

/** How far the opens lie from the closes before them. */
function totalJump(rows: number[][], open: number, close: number): number {
  let total = 0;
  for (let row = 1; row < rows.length; row++) {
    total += Math.abs(rows[row][open] - rows[row - 1][close]) || 0;
  }
  return total;
}

function isSteadyRatio(rows: number[][], column: number, price: number): boolean {
  const ratios = rows.map((row) => row[column] / row[price]);
  const isSteady = mostly(
    [...ratios.keys()].slice(1),
    (row) => Math.abs(ratios[row] / ratios[row - 1] - 1) < 0.01,
    0.9,
  );
  return isSteady && mostly(ratios, (ratio) => ratio > 0.01 && ratio < 1.05);
}
