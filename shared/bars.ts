import { z } from 'zod';

export const PRICE_COLUMNS = ['open', 'high', 'low', 'close', 'volume'] as const;
export const OPTIONAL_COLUMNS = ['openInterest', 'aux1', 'aux2'] as const;
export type OptionalColumn = (typeof OPTIONAL_COLUMNS)[number];
export type BarColumn = 'time' | (typeof PRICE_COLUMNS)[number] | OptionalColumn;

/**
 * Columns of equal length, in strictly rising time. Time is UTC milliseconds at the bar's open; a daily
 * or longer bar holds midnight UTC of its date. An absent optional column counts as zeros. Columns may be
 * shared between threads, so whoever receives them must not write to them.
 */
export type Bars = Record<Exclude<BarColumn, OptionalColumn>, Float64Array> &
  Partial<Record<OptionalColumn, Float64Array>>;

export const barSchema = z.object({
  time: z.number(),
  open: z.number(),
  high: z.number(),
  low: z.number(),
  close: z.number(),
  volume: z.number(),
});
export type Bar = z.infer<typeof barSchema>;

export function optionalColumnsOf(...series: Bars[]): OptionalColumn[] {
  return OPTIONAL_COLUMNS.filter((name) => series.some((bars) => bars[name]));
}

export function columnNames(optional: readonly OptionalColumn[]): BarColumn[] {
  return ['time', ...PRICE_COLUMNS, ...optional];
}

export function buildBars(
  optional: readonly OptionalColumn[],
  column: (name: BarColumn, position: number) => Float64Array,
): Bars {
  const bars: Bars = {
    time: column('time', 0),
    open: column('open', 1),
    high: column('high', 2),
    low: column('low', 3),
    close: column('close', 4),
    volume: column('volume', 5),
  };
  for (let at = 0; at < optional.length; at++) bars[optional[at]] = column(optional[at], 6 + at);
  return bars;
}

export function allocateBars(count: number, optional: readonly OptionalColumn[] = []): Bars {
  return buildBars(optional, () => new Float64Array(count));
}

export function mapColumns(bars: Bars, change: (column: Float64Array) => Float64Array): Bars {
  return buildBars(optionalColumnsOf(bars), (name) => change(bars[name] as Float64Array));
}

/** Bars `start` up to but excluding `end`, on the same memory. */
export function viewBars(bars: Bars, start: number, end?: number): Bars {
  return mapColumns(bars, (column) => column.subarray(start, end));
}

/** Bars `start` up to but excluding `end`, on memory of their own, as another process needs them. */
export function copyBars(bars: Bars, start = 0, end?: number): Bars {
  return mapColumns(bars, (column) => column.slice(start, end));
}

export function barAt(bars: Bars, index: number): Bar {
  return {
    time: bars.time[index],
    open: bars.open[index],
    high: bars.high[index],
    low: bars.low[index],
    close: bars.close[index],
    volume: bars.volume[index],
  };
}

export function barsFromRows(rows: readonly Bar[]): Bars {
  return buildBars([], (name) => Float64Array.from(rows, (row) => row[name as keyof Bar]));
}

/** The index of the first time at or after `time`; the length if there is none. */
export function firstAtOrAfter(times: ArrayLike<number>, time: number): number {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle] < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The index of the last time at or before `time`; -1 if there is none. */
export function lastAtOrBefore(times: ArrayLike<number>, time: number): number {
  const index = firstAtOrAfter(times, time);
  return times[index] === time ? index : index - 1;
}

/** The union of two series. Where both have a bar, `newer` wins. */
export function mergeBars(older: Bars, newer: Bars): Bars {
  if (newer.time.length === 0) return older;
  if (older.time.length === 0) return newer;
  const optional = optionalColumnsOf(older, newer);
  const names = columnNames(optional);
  const merged = allocateBars(older.time.length + newer.time.length, optional);
  let filled = 0;
  const append = (source: Bars, start: number, end: number) => {
    if (end === start) return;
    for (const name of names) merged[name]?.set(source[name]?.subarray(start, end) ?? [], filled);
    filled += end - start;
  };

  let o = 0;
  let n = 0;
  while (n < newer.time.length) {
    const olderEnd = Math.max(o, firstAtOrAfter(older.time, newer.time[n]));
    append(older, o, olderEnd);
    o = olderEnd;
    const runStart = n;
    while (n < newer.time.length && !(older.time[o] < newer.time[n])) {
      if (older.time[o] === newer.time[n]) o++;
      n++;
    }
    append(newer, runStart, n);
  }
  append(older, o, older.time.length);
  return viewBars(merged, 0, filled);
}
