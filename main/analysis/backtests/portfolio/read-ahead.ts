import type { Bars } from '#shared/bars.ts';

const PER_CACHE_LINE = 8;
export const READ_AHEAD = 32;

/** Written to, or the compiler would drop the reads. */
const sink = new Float64Array(1);

/**
 * Brings the next few bars into the processor's cache. Memory delivers many lines together almost as fast as one;
 * bar by bar, a backtest would wait for each in turn.
 */
export function readBarsAhead({ time, open, high, low, close }: Bars, from: number): void {
  const to = Math.min(time.length, from + READ_AHEAD + 1);
  let sum = 0;
  for (let bar = Math.max(from, 0); bar < to; bar += PER_CACHE_LINE)
    sum += time[bar] + open[bar] + high[bar] + low[bar] + close[bar];
  sink[0] = sum;
}
