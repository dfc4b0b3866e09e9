import type { MessagePort } from 'node:worker_threads';
import { messageOf, UserError } from '#shared/errors.ts';
import type { HandOver } from '#shared/tasks.ts';
import { explainDatabaseError } from '../../storage/database.ts';

/** Positions in the cells that a worker shares with its pool. */
export const ANSWERED = 0;
export const CANCELLED = 1;
/** For how many milliseconds it is asked to rest. */
export const PAUSE = 2;

export interface WorkerSetup {
  dataFolder: string;
  isBackground: boolean;
  cells: Int32Array;
  /** Carries the answers to a worker's questions, which it reads while its task waits. */
  answers: MessagePort;
}

export interface TaskMessage {
  name: string;
  input: unknown;
}

export interface Failure {
  message: string;
  isUserError: boolean;
  stack?: string;
}

export type Outcome = { value: unknown } | { failure: Failure };

export type WorkerMessage =
  | { kind: 'loaded'; area: string }
  | { kind: 'update'; update: unknown }
  | { kind: 'question'; method: string; args: unknown[] }
  | { kind: 'notice'; notice: unknown }
  | { kind: 'done'; outcome: Outcome };

/** A thread loads the code of an area's tasks together. */
export function areaOf(taskName: string): string {
  return taskName.slice(0, taskName.indexOf('.'));
}

export function handedOver(value: unknown): ArrayBuffer[] | undefined {
  return (value as HandOver | null | undefined)?.handOver;
}

export async function outcomeOf(work: () => unknown): Promise<Outcome> {
  try {
    return { value: await work() };
  } catch (thrown) {
    const error = explainDatabaseError(thrown);
    const stack = error instanceof Error ? error.stack : undefined;
    return { failure: { message: messageOf(error), isUserError: error instanceof UserError, stack } };
  }
}

export function errorOf({ message, isUserError, stack }: Failure): Error {
  return isUserError ? new UserError(message) : Object.assign(new Error(message), { stack });
}
