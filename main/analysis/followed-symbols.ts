import { setTimeout as sleep } from 'node:timers/promises';
import type { Interval } from '#shared/interval.ts';
import type { Following } from '../venues/feed.ts';
import type { Markets } from '../venues/markets.ts';

const LOOK_EVERY = 100;

/** Keeps the bars of a changing set of symbols current. */
export class FollowedSymbols {
  private readonly markets: Markets;
  private followed = new Map<string, Following>();
  /** Those that were still behind after the last wait. */
  private laggards: Following[] = [];

  constructor(markets: Markets) {
    this.markets = markets;
  }

  /** Settles once each has caught up with its history, or has failed to. */
  async set(symbols: string[], interval: Interval): Promise<void> {
    const before = this.followed;
    this.followed = new Map();
    for (const symbol of symbols.filter((candidate) => this.markets.hasFeed(candidate))) {
      const key = `${interval} ${symbol}`;
      this.followed.set(key, before.get(key) ?? this.markets.follow(symbol, interval));
    }
    for (const [key, { stop }] of before) if (!this.followed.has(key)) stop();
    await Promise.allSettled([...this.followed.values()].map(({ ready }) => ready));
  }

  /** Waits for the gaps that an outage has left. A symbol that stays behind holds up only one wait. */
  async gapsFilled(longest: number, signal: AbortSignal): Promise<void> {
    const isBehind = (following: Following) => following.isBehind?.();
    const behind = [...this.followed.values()].filter(isBehind);
    let awaited = behind.filter((following) => !this.laggards.includes(following));
    for (const deadline = performance.now() + longest; awaited.length > 0 && performance.now() < deadline; ) {
      await sleep(LOOK_EVERY, undefined, { signal });
      awaited = awaited.filter(isBehind);
    }
    this.laggards = behind.filter(isBehind);
  }

  clear(): void {
    for (const { stop } of this.followed.values()) stop();
    this.followed.clear();
  }
}
