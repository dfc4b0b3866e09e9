import { setTimeout as pause } from 'node:timers/promises';
import { copyBars, firstAtOrAfter } from '#shared/bars.ts';
import { type ChartBarsUpdate, CONTEXT_BARS, type PageRequest } from '#shared/contract/charts.ts';
import type { CallContext } from '#shared/contract/declare.ts';
import { messageOf } from '#shared/errors.ts';
import type { RunTask } from '#shared/tasks.ts';
import type { Quotes } from '../../quotes/quotes.ts';
import { symbolKey } from '../../quotes/symbol-table.ts';
import type { Markets } from '../../venues/markets.ts';
import { cutPage } from './chart-bars.ts';
import type { ChartTasks } from './tasks.ts';

/** The shortest time between two updates. */
const UPDATE_PAUSE = 50;
/** A chart needs longer to paint a whole page, and a second one meanwhile would only hold that up. */
const PAGE_PAUSE = 200;
const TAIL_BARS = 3;
/** A live page that has grown by this many bars is cut anew. */
const MOST_GROWTH = 2000;

interface Dependencies {
  quotes: Quotes;
  markets: Markets;
  run: RunTask<ChartTasks>;
}

/** Sends a page of bars and keeps it current, until the caller cancels. */
export async function streamBars(
  { quotes, markets, run }: Dependencies,
  { symbol, interval, count, around }: PageRequest,
  { signal, update }: CallContext<ChartBarsUpdate>,
): Promise<void> {
  let due: 'page' | 'tail' | undefined = 'page';
  let wake = () => {};
  let sent: { last: number; isLive: boolean; growth: number } | undefined;
  let following: ReturnType<Markets['follow']> | undefined;
  let isLoading = false;
  let feedFailure: string | undefined;

  const ask = (what: 'page' | 'tail') => {
    if (due !== 'page') due = what;
    wake();
  };

  const follow = () => {
    if (following || !markets.hasFeed(symbol)) return;
    following = markets.follow(symbol, interval);
    isLoading = true;
    void following.ready
      .catch((error) => {
        feedFailure = messageOf(error);
      })
      .then(() => {
        isLoading = false;
        if (!sent) ask('page');
      });
  };

  const sendPage = async () => {
    follow();
    sent = undefined;
    try {
      const handle = quotes.require(symbol, interval);
      // The latest page needs no formula thread, so a slow formula cannot keep a chart from opening.
      const page =
        around === undefined
          ? cutPage(handle, await quotes.bars(symbol, interval, { count: count + CONTEXT_BARS }), count)
          : await run('charts.page', { handle, count, around });
      sent = { last: page.bars.time[page.bars.time.length - 1], isLive: page.after.length === 0, growth: 0 };
      update({ kind: 'page', ...page });
    } catch (error) {
      const reason = feedFailure ?? messageOf(error);
      update({ kind: 'none', reason, intervals: quotes.intervals(symbol), isLoading });
    }
  };

  const sendTail = async () => {
    if (!sent) return sendPage();
    if (!sent.isLive) return;
    const latest = await quotes.bars(symbol, interval, { count: TAIL_BARS }).catch(() => undefined);
    const at = latest ? firstAtOrAfter(latest.time, sent.last) : 0;
    if (latest?.time[at] !== sent.last || sent.growth > MOST_GROWTH) return sendPage();
    sent.growth += latest.time.length - 1 - at;
    sent.last = latest.time[latest.time.length - 1];
    // With the bar before, whose final figures a venue may send after the next has begun.
    update({ kind: 'tail', bars: copyBars(latest, Math.max(at - 1, 0)) });
  };

  const key = symbolKey(symbol);
  const stopListening = quotes.changes.on(({ symbols, kind }) => {
    if (symbols.some((changed) => symbolKey(changed) === key)) ask(kind === 'tick' ? 'tail' : 'page');
  });
  signal.addEventListener('abort', () => wake());
  try {
    while (!signal.aborted) {
      const work = due;
      due = undefined;
      if (work) {
        await (work === 'page' ? sendPage() : sendTail());
        await pause(work === 'page' && sent ? PAGE_PAUSE : UPDATE_PAUSE);
      } else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
  } finally {
    stopListening();
    following?.stop();
  }
}
