import { BallparkError, toBallparkError, type ErrorCode } from '@ballpark/core';
import type { Attempt } from './remote-task.js';

/** An error as data, since cloning would drop its class and code. */
export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly stack: string | undefined;
}

/** What a worker answers. */
export type Reply = Attempt | Failure;

export function failureReply(error: unknown): Failure {
  const { code, message, stack, cause } = toBallparkError(error);
  // A user's function may throw anything, and a reply that cannot be cloned would end the thread.
  const own: unknown = (cause as Error | undefined)?.stack;
  return { code, message, stack: typeof own === 'string' ? own : stack };
}

export function failureOf({ code, message, stack }: Failure): { readonly error: BallparkError } {
  return { error: new BallparkError(code, message, { cause: stack }) };
}
