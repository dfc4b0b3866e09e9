import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { UserError } from '#shared/errors.ts';
import type { TaskOptions } from '#shared/tasks.ts';
import {
  ANSWERED,
  areaOf,
  CANCELLED,
  errorOf,
  handedOver,
  outcomeOf,
  PAUSE,
  type TaskMessage,
  type WorkerMessage,
  type WorkerSetup,
} from './messages.ts';

const HEAP_LIMIT_MB = 3072;
/** Left alone, each thread would let 192 MB of garbage pile up. */
const YOUNG_HEAP_MB = 48;
/** How long a cancelled task has to end by itself, which spares its thread and the code compiled there. */
const CANCEL_GRACE = 400;

export class TimeLimitError extends UserError {}

export interface ThreadTaskOptions<Update = unknown> extends TaskOptions<Update> {
  /** Its methods answer the questions that the task asks of the main thread. */
  answers?: object;
}

export interface ThreadOptions {
  file: URL;
  dataFolder: string;
  /** Whether it gives way to orders and charts, where the system lets one thread do so. */
  isBackground?: boolean;
  onNotice(notice: unknown): void;
}

interface Running extends ThreadTaskOptions {
  settle(outcome: { value: unknown } | { error: unknown }): void;
  restartClock(): void;
}

/** One worker thread, running one task at a time. */
export class PoolThread {
  isAlive = true;
  private readonly worker: Worker;
  private readonly cells = new Int32Array(new SharedArrayBuffer(12));
  private readonly answers: MessagePort;
  private readonly onNotice: ThreadOptions['onNotice'];
  private readonly loadedAreas = new Set<string>();
  private running: Running | undefined;

  constructor({ file, dataFolder, isBackground = false, onNotice }: ThreadOptions) {
    const { port1, port2 } = new MessageChannel();
    this.answers = port1;
    this.onNotice = onNotice;
    const workerData: WorkerSetup = { dataFolder, isBackground, cells: this.cells, answers: port2 };
    this.worker = new Worker(file, {
      workerData,
      transferList: [port2],
      resourceLimits: {
        maxYoungGenerationSizeMb: YOUNG_HEAP_MB,
        maxOldGenerationSizeMb: HEAP_LIMIT_MB,
        stackSizeMb: 8,
      },
    });
    this.worker.on('message', (message: WorkerMessage) => this.receive(message));
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      const isOutOfMemory = error.code === 'ERR_WORKER_OUT_OF_MEMORY';
      this.end(
        isOutOfMemory ? new UserError(`The work needed more than ${HEAP_LIMIT_MB} MB of memory.`) : error,
      );
    });
    this.worker.on('exit', () => this.end(new Error('A worker thread ended unexpectedly.')));
  }

  /** Settles only once the task has really ended, so that nothing it writes can come later. */
  run(task: TaskMessage, options: ThreadTaskOptions): Promise<unknown> {
    const { signal, timeLimit } = options;
    return new Promise((resolve, reject) => {
      let clock: NodeJS.Timeout | undefined;
      let grace: NodeJS.Timeout | undefined;
      const cancel = () => {
        Atomics.store(this.cells, CANCELLED, 1);
        grace = setTimeout(() => this.end(signal?.reason), CANCEL_GRACE);
      };
      const timeOut = () =>
        this.end(
          new TimeLimitError(`It ran for more than ${(timeLimit ?? 0) / 1000} seconds and was stopped.`),
        );
      Atomics.store(this.cells, CANCELLED, 0);
      this.worker.postMessage(task, handedOver(task.input));
      this.running = {
        ...options,
        restartClock: () => {
          if (timeLimit) clock = clock?.refresh() ?? setTimeout(timeOut, timeLimit);
        },
        settle: (outcome) => {
          clearTimeout(clock);
          clearTimeout(grace);
          signal?.removeEventListener('abort', cancel);
          this.running = undefined;
          if ('value' in outcome) resolve(outcome.value);
          else reject(signal?.aborted ? signal.reason : outcome.error);
        },
      };
      // The time that a thread takes to start and load its code is not the task's.
      if (this.loadedAreas.has(areaOf(task.name))) this.running.restartClock();
      signal?.addEventListener('abort', cancel, { once: true });
    });
  }

  pause(milliseconds: number): void {
    Atomics.store(this.cells, PAUSE, milliseconds);
  }

  async end(reason: unknown): Promise<void> {
    if (!this.isAlive) return;
    this.isAlive = false;
    await this.worker.terminate();
    this.answers.close();
    this.running?.settle({ error: reason });
  }

  private receive(message: WorkerMessage): void {
    if (!this.isAlive) return;
    switch (message.kind) {
      case 'notice':
        this.onNotice(message.notice);
        break;
      case 'loaded':
        this.loadedAreas.add(message.area);
        this.running?.restartClock();
        break;
      case 'update':
        this.running?.restartClock();
        this.running?.onUpdate?.(message.update);
        break;
      case 'question':
        void this.answer(message.method, message.args);
        break;
      case 'done':
        this.running?.settle(
          'value' in message.outcome ? message.outcome : { error: errorOf(message.outcome.failure) },
        );
    }
  }

  private async answer(method: string, args: unknown[]): Promise<void> {
    const answers = this.running?.answers as Record<string, (...args: unknown[]) => unknown>;
    this.answers.postMessage(await outcomeOf(() => answers[method](...args)));
    Atomics.store(this.cells, ANSWERED, 1);
    Atomics.notify(this.cells, ANSWERED);
  }
}
