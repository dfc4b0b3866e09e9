import { type Bars, buildBars, columnNames, type OptionalColumn, optionalColumnsOf } from '#shared/bars.ts';

const BYTES = Float64Array.BYTES_PER_ELEMENT;

/** A series in one block of shared memory, which passes between threads without a copy. */
export interface PackedBars {
  buffer: SharedArrayBuffer;
  count: number;
  optional: OptionalColumn[];
  /** Another series' block, which starts with the same times. Then its own holds only the other columns. */
  times?: SharedArrayBuffer;
  /** Its lowest price as a share of its highest, which bounds any fall without a look at the bars. */
  lowestShare?: number;
}

export function packedBytes(count: number, optional: OptionalColumn[] = []): number {
  return count * columnNames(optional).length * BYTES;
}

export function allocateShared(count: number, optional: OptionalColumn[]): Bars {
  return unpackBars({ buffer: new SharedArrayBuffer(packedBytes(count, optional)), count, optional });
}

/** For bars from `allocateShared`. */
export function packBars(bars: Bars): PackedBars {
  const { buffer, length } = bars.time;
  return { buffer: buffer as SharedArrayBuffer, count: length, optional: optionalColumnsOf(bars) };
}

/** Copies series into shared memory. Symbols of one market mostly have the same times, which it keeps once. */
export function seriesPacker(): (bars: Bars) => PackedBars {
  const known = new Map<string, SharedArrayBuffer>();
  return (bars) => {
    const [count, optional] = [bars.time.length, optionalColumnsOf(bars)];
    const span = `${count} ${bars.time[0]} ${bars.time[count - 1]}`;
    const alike = known.get(span);
    const times = alike && areSameTimes(new Float64Array(alike, 0, count), bars.time) ? alike : undefined;
    const buffer = new SharedArrayBuffer(packedBytes(count, optional) - (times ? count * BYTES : 0));
    const packed = { buffer, count, optional, times, lowestShare: lowestShareOf(bars) };
    const columns = unpackBars(packed);
    for (const name of columnNames(optional).slice(times ? 1 : 0)) columns[name]?.set(bars[name] ?? []);
    if (!times) known.set(span, buffer);
    return packed;
  };
}

function lowestShareOf({ high, low, close }: Bars): number {
  let [lowest, highest] = [Infinity, -Infinity];
  for (let bar = 0; bar < close.length; bar++) {
    lowest = Math.min(lowest, low[bar], close[bar]);
    highest = Math.max(highest, high[bar], close[bar]);
  }
  return lowest > 0 && highest > 0 ? lowest / highest : 0;
}

export function unpackBars({ buffer, count, optional, times }: PackedBars): Bars {
  return buildBars(optional, (_, position) => {
    if (!times) return new Float64Array(buffer, position * count * BYTES, count);
    return position === 0
      ? new Float64Array(times, 0, count)
      : new Float64Array(buffer, (position - 1) * count * BYTES, count);
  });
}

export function areSameTimes(first: Float64Array, second: Float64Array): boolean {
  const bytesOf = (times: Float64Array) => Buffer.from(times.buffer, times.byteOffset, times.byteLength);
  return bytesOf(first).equals(bytesOf(second));
}
