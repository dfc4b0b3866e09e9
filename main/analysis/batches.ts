const LARGEST_BATCH = 128;
/** The smallest batch is this part of a thread's share. */
const FINEST_PART = 12;

/** Cuts work into batches that shrink, so that messages cost little and yet all threads end together. */
export function intoBatches<Item>(items: Item[], threads: number): Item[][] {
  if (threads === 1) return cut(items, () => LARGEST_BATCH);
  const smallest = items.length / (threads * FINEST_PART);
  return cut(items, (left) => Math.min(LARGEST_BATCH, Math.max(smallest, left / (2 * threads))));
}

/** One batch for each thread. */
export function intoShares<Item>(items: Item[], threads: number): Item[][] {
  return cut(items, () => items.length / threads);
}

function cut<Item>(items: Item[], sizeFor: (left: number) => number): Item[][] {
  const batches: Item[][] = [];
  for (let start = 0; start < items.length; start += batches[batches.length - 1].length)
    batches.push(items.slice(start, start + Math.ceil(sizeFor(items.length - start))));
  return batches;
}

/** Works through the items, `lanes` at a time. The first failure stops the rest, and is thrown once they have. */
export async function inLanes<Item>(
  items: Item[],
  lanes: number,
  outer: AbortSignal | undefined,
  work: (item: Item, signal: AbortSignal, position: number) => Promise<void>,
): Promise<void> {
  const failed = new AbortController();
  const signal = outer ? AbortSignal.any([outer, failed.signal]) : failed.signal;
  const queue = items.entries();
  const lane = async () => {
    try {
      for (const [position, item] of queue) {
        signal.throwIfAborted();
        await work(item, signal, position);
      }
    } catch (error) {
      failed.abort(error);
    }
  };
  await Promise.all(Array.from({ length: Math.min(lanes, items.length) }, lane));
  signal.throwIfAborted();
}
