import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { collectIfDue } from '#main/analysis/pool/garbage.ts';
import { MINUTE } from '#shared/time.ts';

test('what a large task leaves behind is freed', async () => {
  const left = new WeakRef(new Uint8Array(200 * 2 ** 20));
  await nextTurn();
  collectIfDue();
  expect(left.deref()).toBeUndefined();
});

test('the little that small tasks leave is freed after a while', async () => {
  const left = new WeakRef(new SharedArrayBuffer(8));
  await nextTurn();
  collectIfDue(performance.now() + 6 * MINUTE);
  expect(left.deref()).toBeUndefined();
});
