import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { MINUTE } from '#shared/time.ts';

const WORTH_COLLECTING = 96 * 2 ** 20;
const LONGEST_PAUSE = 5 * MINUTE;

let leastInUse = 0;
let collectedAt = performance.now();
let collect: (() => void) | undefined;

function inUse(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

/**
 * V8 collects only as a thread's heap grows. One that rests after a large task would keep all that it used, and one
 * that does small tasks all day would keep the statements and shared bars behind its few dead objects.
 */
export function collectIfDue(now = performance.now()): void {
  const bytes = inUse();
  leastInUse = Math.min(leastInUse, bytes);
  if (bytes - leastInUse < WORTH_COLLECTING && now - collectedAt < LONGEST_PAUSE) return;
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
  collectedAt = now;
  leastInUse = inUse();
}
