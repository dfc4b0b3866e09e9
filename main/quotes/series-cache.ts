import { MINUTE } from '#shared/time.ts';
import type { PackedBars } from './packed-bars.ts';
import type { SeriesName } from './series-loader.ts';
import { symbolKey } from './symbol-table.ts';

/** Only a series unused for this long gives way, or a scan larger than the cache would push out its own bars. */
const IDLE_AFTER = MINUTE;

export const cacheKey = ({ symbol, interval }: SeriesName) => `${interval} ${symbolKey(symbol)}`;

const blocksOf = ({ buffer, times }: PackedBars) => (times ? [buffer, times] : [buffer]);

/** Series in shared memory, up to a budget in bytes. */
export class SeriesCache {
  private readonly entries = new Map<string, { revision: number; packed: PackedBars; usedAt: number }>();
  /** How many series use each block, since one may lend its times to others. */
  private readonly users = new Map<SharedArrayBuffer, number>();
  private readonly budget: number;
  private readonly now: () => number;
  private bytes = 0;

  constructor(budget: number, now = () => performance.now()) {
    this.budget = budget;
    this.now = now;
  }

  get(key: string, revision: number): PackedBars | undefined {
    const entry = this.entries.get(key);
    if (entry?.revision !== revision) return undefined;
    entry.usedAt = this.now();
    return entry.packed;
  }

  /** How many more bytes it would take in, at most. */
  room(): number {
    return this.idle().reduce(
      (room, [, { packed }]) => room + packed.buffer.byteLength,
      this.budget - this.bytes,
    );
  }

  /** Does nothing where there is no room. */
  put(key: string, revision: number, packed: PackedBars): void {
    this.drop(key);
    const needed = () =>
      blocksOf(packed).reduce((sum, block) => sum + (this.users.has(block) ? 0 : block.byteLength), 0);
    const fits = () => this.bytes + needed() <= this.budget;
    if (!fits()) {
      if (needed() > this.room()) return;
      for (const [oldest] of this.idle().sort(([, a], [, b]) => a.usedAt - b.usedAt)) {
        if (!fits()) this.drop(oldest);
      }
      if (!fits()) return;
    }
    this.entries.set(key, { revision, packed, usedAt: this.now() });
    this.count(packed, 1);
  }

  drop(key: string): void {
    const entry = this.entries.get(key);
    if (entry) this.count(entry.packed, -1);
    this.entries.delete(key);
  }

  private count(packed: PackedBars, change: 1 | -1): void {
    for (const block of blocksOf(packed)) {
      const before = this.users.get(block) ?? 0;
      if (before + change > 0) this.users.set(block, before + change);
      else this.users.delete(block);
      if (before === 0 || before + change === 0) this.bytes += change * block.byteLength;
    }
  }

  private idle() {
    const since = this.now() - IDLE_AFTER;
    return [...this.entries].filter(([, { usedAt }]) => usedAt <= since);
  }
}
