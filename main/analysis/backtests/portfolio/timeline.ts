import { type Bars, buildBars, firstAtOrAfter, optionalColumnsOf, viewBars } from '#shared/bars.ts';
import { unionOfTimes } from '../../../formula/stores/timed-series.ts';
import { areSameTimes } from '../../../quotes/packed-bars.ts';

/** The union of two rising lists, never on the memory of `times`. Symbols mostly share their bars, which one comparison of memory shows. */
export function joinTimes(known: Float64Array, times: Float64Array): Float64Array {
  if (times.length === 0) return known;
  if (known.length === 0) return times.slice();
  const start = firstAtOrAfter(known, times[0]);
  const isWithin = areSameTimes(known.subarray(start, start + times.length), times);
  return isWithin ? known : unionOfTimes(known, times);
}

/** Whether both are one stretch of the bar cache, which nothing overwrites. */
export function areSameSharedTimes(first: Float64Array, second: Float64Array): boolean {
  const isSameMemory = first.buffer === second.buffer && first.byteOffset === second.byteOffset;
  return isSameMemory && first.length === second.length && first.buffer instanceof SharedArrayBuffer;
}

/**
 * Finds the last bar that is not after a time, or else the first. It cuts the span into equal parts, as many as
 * `searches` make worthwhile, so that each search is left with a bar or two.
 */
export function barFinder(time: Float64Array, searches: number): (wanted: number) => number {
  const parts = Math.min(searches, 2 * time.length);
  const [first, last] = [time[0], time.length - 1];
  const scale = parts / (time[last] - first + 1);
  const partOf = (wanted: number) => Math.max(0, Math.min(parts, Math.floor((wanted - first) * scale))) | 0;
  // The last bar of any earlier part.
  const before = new Int32Array(parts + 2);
  for (let bar = 0; bar <= last; bar++) before[partOf(time[bar]) + 1] = bar;
  for (let part = 1; part < before.length; part++) before[part] = Math.max(before[part], before[part - 1]);
  return (wanted) => {
    const part = partOf(wanted);
    let high = before[part + 1];
    if (time[high] === wanted) return high;
    let low = before[part];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (time[middle] > wanted) high = middle - 1;
      else low = middle;
    }
    return low;
  };
}

/** A symbol's bars at the given times, from its first on. A hole is flat at the last close, with no volume. */
export function alignBars(bars: Bars, reference: Float64Array): Bars {
  if (bars.time.length === 0) return bars;
  const times = reference.subarray(firstAtOrAfter(reference, bars.time[0]));
  let latest = 0;
  const sources = Int32Array.from(times, (time) => {
    while (bars.time[latest + 1] <= time) latest++;
    return latest;
  });
  return buildBars(optionalColumnsOf(bars), (name) => {
    if (name === 'time') return times;
    const column = bars[name] as Float64Array;
    const inHole = ['open', 'high', 'low'].includes(name) ? bars.close : column;
    return times.map((time, bar) => {
      const source = sources[bar];
      if (bars.time[source] === time) return column[source];
      return name === 'volume' ? 0 : inHole[source];
    });
  });
}

/** The bars before `time`, and then a flat one at that time, which stands for the bar to come. */
export function withUnseenBar(bars: Bars, time: number): Bars {
  const closed = viewBars(bars, 0, firstAtOrAfter(bars.time, time));
  const times = new Float64Array(closed.time.length + 1);
  times.set(closed.time);
  times[closed.time.length] = time;
  return alignBars(closed, times);
}
