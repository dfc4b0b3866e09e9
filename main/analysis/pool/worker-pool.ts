import { UserError } from '#shared/errors.ts';
import type { RunTask, TaskTable } from '#shared/tasks.ts';
import type { TaskMessage } from './messages.ts';
import { PoolThread, type ThreadOptions, type ThreadTaskOptions } from './pool-thread.ts';

interface Waiting {
  task: TaskMessage;
  options: ThreadTaskOptions;
  resolve(value: unknown): void;
  reject(reason: unknown): void;
  leaveQueue(): void;
  since: number;
}

export interface PoolOptions extends ThreadOptions {
  /** Milliseconds that a task waits for a busy thread before another is started, which takes longer than most tasks. */
  patience?: number;
}

/** Runs tasks on up to `size` threads, started when first needed. Tasks wait their turn in order. */
export class WorkerPool {
  readonly size: number;
  private readonly threadOptions: PoolOptions;
  private readonly idle: PoolThread[] = [];
  private readonly busy = new Set<PoolThread>();
  private readonly queue = new Set<Waiting>();
  private readonly lastToRun = new Map<string, PoolThread>();
  private isClosed = false;
  private recheck: NodeJS.Timeout | undefined;

  constructor(size: number, threadOptions: PoolOptions) {
    this.size = size;
    this.threadOptions = threadOptions;
  }

  /** A typed way in for one table of tasks. `answers` serves the questions of all that it runs. */
  runner<Tasks extends TaskTable>(answers?: object): RunTask<Tasks> {
    const run = (name: string, input: unknown, options: ThreadTaskOptions = {}) =>
      this.enqueue({ name, input }, { ...options, answers });
    return run as RunTask<Tasks>;
  }

  /** Starts a thread ahead of the first task. */
  warmUp(): void {
    if (!this.isClosed && this.idle.length + this.busy.size === 0)
      this.idle.push(new PoolThread(this.threadOptions));
  }

  /** Has the running tasks rest at their next checkpoint, which frees their cores for something urgent. */
  pause(milliseconds: number): void {
    for (const thread of this.busy) thread.pause(milliseconds);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const waiting of this.queue) waiting.reject(closing());
    this.queue.clear();
    await Promise.all([...this.idle, ...this.busy].map((thread) => thread.end(closing())));
  }

  private enqueue(task: TaskMessage, options: ThreadTaskOptions): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) throw closing();
      options.signal?.throwIfAborted();
      const leaveQueue = () => {
        this.queue.delete(waiting);
        reject(options.signal?.reason);
      };
      const waiting: Waiting = { task, options, resolve, reject, leaveQueue, since: performance.now() };
      options.signal?.addEventListener('abort', leaveQueue, { once: true });
      this.queue.add(waiting);
      this.dispatch();
    });
  }

  private dispatch(): void {
    clearTimeout(this.recheck);
    for (const waiting of this.queue) {
      if (this.busy.size >= this.size) return;
      const left = waiting.since + (this.threadOptions.patience ?? 0) - performance.now();
      if (left > 0 && this.idle.length === 0 && this.busy.size > 0) {
        this.recheck = setTimeout(() => this.dispatch(), left);
        return;
      }
      this.queue.delete(waiting);
      waiting.options.signal?.removeEventListener('abort', waiting.leaveQueue);
      void this.run(waiting);
    }
  }

  private async run({ task, options, resolve, reject }: Waiting): Promise<void> {
    const thread = this.takeThread(task.name);
    this.busy.add(thread);
    try {
      resolve(await thread.run(task, options));
    } catch (error) {
      reject(error);
    }
    this.busy.delete(thread);
    if (thread.isAlive) this.idle.push(thread);
    this.dispatch();
  }

  /** The one whose compiled code is warmest: the last to run such a task, or else the last to run any. */
  private takeThread(name: string): PoolThread {
    const warmest = this.lastToRun.get(name);
    const at = warmest ? this.idle.indexOf(warmest) : -1;
    const [thread = new PoolThread(this.threadOptions)] = this.idle.splice(at, 1);
    this.lastToRun.set(name, thread);
    return thread.isAlive ? thread : this.takeThread(name);
  }
}

function closing(): UserError {
  return new UserError('Tickwright is closing.');
}
