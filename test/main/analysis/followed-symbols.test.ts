import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { FollowedSymbols } from '#main/analysis/followed-symbols.ts';

const { signal } = new AbortController();

async function following(behind) {
  const follow = (symbol) => ({ ready: Promise.resolve(), isBehind: () => behind.has(symbol), stop() {} });
  const followed = new FollowedSymbols({ hasFeed: () => true, follow });
  await followed.set(['A', 'B'], '1m');
  return followed;
}

test('a gap is waited for until it is filled', async () => {
  const behind = new Set(['A']);
  const waiting = (await following(behind)).gapsFilled(60_000, signal).then(() => behind.size);
  await sleep(250);
  behind.clear();
  expect(await waiting).toBe(0);
});

test('a symbol that stays behind is waited for once', async () => {
  const followed = await following(new Set(['A']));
  await followed.gapsFilled(1, signal);
  // Another wait would end at once, with the signal's error.
  await expect(followed.gapsFilled(60_000, AbortSignal.abort())).resolves.toBeUndefined();
});
