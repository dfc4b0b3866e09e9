/** Work for another thread: functions whose input, updates and result can be cloned. */
export type TaskTable = Record<string, (input: never, report: (update: unknown) => void) => unknown>;

/** A task's input or result can name buffers that move to the other thread, and are empty here afterwards. */
export interface HandOver {
  handOver?: ArrayBuffer[];
}

export interface TaskOptions<Update> {
  /** Aborting ends the thread, wherever it is. */
  signal?: AbortSignal;
  /** Milliseconds that the task may go without reporting before its thread is ended. */
  timeLimit?: number;
  onUpdate?(update: Update): void;
}

type UpdateOf<Task> = Task extends (input: never, report: (update: infer Update) => void) => unknown
  ? Update
  : never;

export type RunTask<Tasks extends TaskTable> = <Name extends keyof Tasks & string>(
  name: Name,
  input: Parameters<Tasks[Name]>[0],
  options?: TaskOptions<UpdateOf<Tasks[Name]>>,
) => Promise<Awaited<ReturnType<Tasks[Name]>>>;

/** The address of a `NAME.worker.ts` that lies beside the calling module, in the source and in the build. */
export function workerUrl(callerUrl: string, name: `${string}.worker`): URL {
  return new URL(`./${name}.${callerUrl.endsWith('.ts') ? 'ts' : 'js'}`, callerUrl);
}
