import { getPriority, setPriority } from 'node:os';
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { required, UserError } from '#shared/errors.ts';
import type { TaskTable } from '#shared/tasks.ts';
import { collectIfDue } from './garbage.ts';
import {
  ANSWERED,
  areaOf,
  CANCELLED,
  errorOf,
  handedOver,
  type Outcome,
  outcomeOf,
  PAUSE,
  type TaskMessage,
  type WorkerMessage,
  type WorkerSetup,
} from './messages.ts';

const GIVE_WAY_BY = 5;

/** A task's line to the main thread. */
export interface MainThread {
  dataFolder: string;
  /** Calls a method of the running task's `answers`, and blocks until it has settled. */
  ask(method: string, ...args: unknown[]): unknown;
  notify(notice: unknown): void;
  /** Throws if the running task has been cancelled, and rests if it was asked to. Reporting does so too. */
  checkpoint(): void;
}

function post(message: WorkerMessage, moved?: ArrayBuffer[]): void {
  required(parentPort, 'parent port').postMessage(message, moved);
}

export function connectToMainThread(): MainThread {
  const { dataFolder, isBackground, cells, answers }: WorkerSetup = workerData;
  // On other systems this would slow the whole process.
  if (isBackground && process.platform === 'linux') setPriority(Math.min(19, getPriority() + GIVE_WAY_BY));
  return {
    dataFolder,
    ask(method, ...args) {
      Atomics.store(cells, ANSWERED, 0);
      post({ kind: 'question', method, args });
      // A late wake-up meant for the previous question must not end this wait.
      while (Atomics.load(cells, ANSWERED) === 0) Atomics.wait(cells, ANSWERED, 0);
      const outcome: Outcome = required(receiveMessageOnPort(answers), 'answer').message;
      if ('failure' in outcome) throw errorOf(outcome.failure);
      return outcome.value;
    },
    notify: (notice) => post({ kind: 'notice', notice }),
    checkpoint() {
      if (Atomics.load(cells, CANCELLED)) throw new UserError('Cancelled.');
      if (!Atomics.load(cells, PAUSE)) return;
      const milliseconds = Atomics.exchange(cells, PAUSE, 0);
      Atomics.wait(cells, PAUSE, 0, milliseconds);
    },
  };
}

/** `areas` loads each table of tasks at its first use. */
export function serveTasks(main: MainThread, areas: Record<string, () => Promise<TaskTable>>): void {
  const loaded = new Map<string, TaskTable>();
  const report = (update: unknown) => {
    main.checkpoint();
    post({ kind: 'update', update });
  };
  required(parentPort, 'parent port').on('message', async ({ name, input }: TaskMessage) => {
    const outcome = await outcomeOf(async () => {
      const area = areaOf(name);
      let tasks = loaded.get(area);
      if (!tasks) {
        tasks = await areas[area]();
        loaded.set(area, tasks);
        post({ kind: 'loaded', area });
      }
      return tasks[name](input as never, report);
    });
    post({ kind: 'done', outcome }, 'value' in outcome ? handedOver(outcome.value) : undefined);
    setImmediate(collectIfDue);
  });
}
