import {
  type Bar,
  type BarColumn,
  type Bars,
  barsFromRows,
  buildBars,
  columnNames,
  firstAtOrAfter,
  mergeBars,
  optionalColumnsOf,
  viewBars,
} from '#shared/bars.ts';
import type { AllocateBars } from './chunks.ts';
import { resample } from './resample.ts';
import type { SeriesHandle, SeriesLoader } from './series-loader.ts';

/** Longer series are rare in a scan, and their memory should not stay in use. */
export const MOST_PASSING_BARS = 200_000;

function reusedMemory() {
  const columns: Float64Array[] = [];
  return (position: number, count: number) => {
    // A message that holds a column carries all of its memory, so that must not be far too large.
    const room = columns[position]?.length;
    if (!(room >= count && room <= 8 * count + 4096)) columns[position] = new Float64Array(2 * count);
    return columns[position].subarray(0, count);
  };
}

const [forStored, forJoined] = [reusedMemory(), reusedMemory()];
export const allocateInPassing: AllocateBars = (count, optional) =>
  buildBars(optional, (_, position) => forStored(position, count));

/**
 * As `loader.load`, for bars that are dropped before the next call. They are read, and joined to the live ones,
 * in memory that is reused, as fresh memory would cost more than most formulas.
 */
export function loadInPassing(loader: SeriesLoader, handle: SeriesHandle): Bars {
  const { tail, stored, storedBars, interval, info } = handle;
  if (storedBars > MOST_PASSING_BARS) return loader.load(handle);
  const onDisk = loader.loadStored(handle, allocateInPassing);
  if (tail.length === 0) return resample(onDisk, stored, interval, info);

  return resample(withTail(onDisk, tail), stored, interval, info);
}

/** Most formulas read few columns, so all but the times and the closes are joined when first read. */
function withTail(onDisk: Bars, tail: Bar[]): Bars {
  const kept = firstAtOrAfter(onDisk.time, tail[0].time);
  const replacesEnd = onDisk.time.subarray(kept).every((time, at) => time === tail[at]?.time);
  const merged = replacesEnd ? undefined : mergeBars(viewBars(onDisk, kept), barsFromRows(tail));
  const count = kept + (merged?.time ?? tail).length;
  const join = (name: BarColumn, position: number) => {
    const column = forJoined(position, count);
    column.set((onDisk[name] as Float64Array).subarray(0, kept));
    if (merged) column.set(merged[name] as Float64Array, kept);
    else for (let at = 0; at < tail.length; at++) column[kept + at] = tail[at][name as keyof Bar] ?? 0;
    return column;
  };
  const bars = {} as Bars;
  for (const [position, name] of columnNames(optionalColumnsOf(onDisk)).entries()) {
    let column: Float64Array | undefined;
    if (name === 'time' && count === onDisk.time.length) bars.time = onDisk.time;
    else if (name === 'time' || name === 'close') bars[name] = join(name, position);
    else
      Object.defineProperty(bars, name, { enumerable: true, get: () => (column ??= join(name, position)) });
  }
  return bars;
}
