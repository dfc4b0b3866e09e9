import { expect, onTestFinished, test } from 'vitest';
import { WorkerPool } from '#main/analysis/pool/worker-pool.ts';

/** Answers with its thread's number, once the cell that it is given has been set. */
const WORKER = `
import { parentPort, threadId } from 'node:worker_threads';
parentPort.on('message', ({ input: { gate, handOver } }) => {
  if (gate) Atomics.wait(gate, 0, 0);
  parentPort.postMessage({ kind: 'done', outcome: { value: { threadId, bytes: handOver?.[0].byteLength } } });
});`;

/** Passes checkpoints until one holds it up for long, and answers whether the next few let it through. */
const RESTING_WORKER = `
import { connectToMainThread, serveTasks } from '${new URL('../../../../main/analysis/pool/worker-side.ts', import.meta.url)}';
const main = connectToMainThread();
const timed = () => {
  const start = performance.now();
  main.checkpoint();
  return performance.now() - start;
};
serveTasks(main, { test: async () => ({ 'test.rest'(least, report) {
  report('started');
  while (timed() < least);
  return Math.min(timed(), timed(), timed()) < least;
} }) });`;

function newPool(source, patience) {
  const file = new URL(`data:text/javascript,${encodeURIComponent(source)}`);
  const pool = new WorkerPool(2, { file, dataFolder: '', patience, onNotice() {} });
  onTestFinished(() => pool.close());
  return pool;
}

function runner(patience) {
  const pool = newPool(WORKER, patience);
  return (input, name = 'task') => pool.runner()(name, input);
}

test('a patient pool gives short tasks to one thread', async () => {
  const run = runner(60_000);
  const [first, second] = await Promise.all([run({}), run({})]);
  expect(second.threadId).toBe(first.threadId);
});

test('a long task holds up another only until its patience ends', async () => {
  const run = runner(20);
  const gate = new Int32Array(new SharedArrayBuffer(4));
  const long = run({ gate });
  const short = await run({});
  Atomics.store(gate, 0, 1);
  Atomics.notify(gate, 0);
  expect((await long).threadId).not.toBe(short.threadId);
});

test('a task returns to the thread that last ran its kind', async () => {
  const run = runner(0);
  const first = await Promise.all([run({}, 'walk'), run({}, 'scan')]);
  expect(first[0].threadId).not.toBe(first[1].threadId);
  expect([await run({}, 'walk'), await run({}, 'scan')]).toEqual(first);
});

test('a task that is asked to pause rests once, and carries on', async () => {
  const pool = newPool(RESTING_WORKER);
  const onUpdate = () => setTimeout(() => pool.pause(500), 50);
  expect(await pool.runner()('test.rest', 450, { onUpdate })).toBe(true);
});

test('a buffer that is handed over moves to the thread', async () => {
  const buffer = new ArrayBuffer(64);
  expect(await runner(0)({ handOver: [buffer] })).toMatchObject({ bytes: 64 });
  expect(buffer.byteLength).toBe(0);
});
