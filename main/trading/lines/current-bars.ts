import type { Interval } from '#shared/interval.ts';
import { type Clock, SECOND } from '#shared/time.ts';
import type { Feed, Following } from '../../venues/feed.ts';

/** A longer pause between two ticks means that the computer slept, and bars are missing. */
const LONGEST_PAUSE = 15 * SECOND;
const RETRY_AFTER = 10 * SECOND;
const LONGEST_QUIET_WAIT = 60 * SECOND;

export interface Series {
  symbol: string;
  /** Undefined where no bars are needed. */
  interval: Interval | undefined;
}

const keyOf = ({ symbol, interval }: Series) => `${interval} ${symbol}`;

/** A slope counts bars, so a sloped line has a true price only while its series is up to date. */
export class CurrentBars {
  private readonly feed: Pick<Feed, 'follow'>;
  private readonly clock: Clock;
  private readonly followed = new Map<string, Following & { isReady?: boolean; retryAt?: number }>();
  private keptAt = 0;
  private waits = new Map<string, { since: number; isTold: boolean }>();

  constructor(feed: Pick<Feed, 'follow'>, clock: Clock) {
    this.feed = feed;
    this.clock = clock;
  }

  has(series: Series): boolean {
    if (!series.interval) return true;
    const following = this.followed.get(keyOf(series));
    return following?.isReady === true && !following.isBehind?.() && !this.hasSlept();
  }

  keep(wanted: Series[]): void {
    const keys = new Set(this.hasSlept() ? [] : wanted.map(keyOf));
    this.keptAt = this.clock();
    for (const [key, { stop, retryAt = Number.POSITIVE_INFINITY }] of this.followed) {
      if (keys.has(key) && this.keptAt < retryAt) continue;
      this.followed.delete(key);
      stop();
    }
    for (const series of wanted) {
      if (!series.interval || this.followed.has(keyOf(series))) continue;
      const entry = { ...this.feed.follow(series.symbol, series.interval) };
      this.followed.set(keyOf(series), entry);
      entry.ready.then(
        () => Object.assign(entry, { isReady: true }),
        () => Object.assign(entry, { retryAt: this.clock() + RETRY_AFTER }),
      );
    }
  }

  /** Those that have now been missing for so long that the user must hear of it. Each is given once. */
  overdue(wanted: Series[]): Series[] {
    const [before, now] = [this.waits, this.clock()];
    this.waits = new Map();
    return wanted.filter((series) => {
      if (this.has(series) || this.waits.has(keyOf(series))) return false;
      const { since, isTold } = before.get(keyOf(series)) ?? { since: now, isTold: false };
      const isDue = !isTold && now - since > LONGEST_QUIET_WAIT;
      this.waits.set(keyOf(series), { since, isTold: isTold || isDue });
      return isDue;
    });
  }

  private hasSlept(): boolean {
    return Math.abs(this.clock() - this.keptAt) > LONGEST_PAUSE;
  }
}
