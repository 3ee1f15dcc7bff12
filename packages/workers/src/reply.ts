import { toBallparkError, type ErrorCode } from '@ballpark/core';
import type { Attempt } from './remote-task.js';

/** What a worker answers. An error goes as data, since cloning would drop its class and code. */
export type Reply =
  | Attempt
  | { readonly code: ErrorCode; readonly message: string; readonly stack: string | undefined };

export function failureReply(error: unknown): Reply {
  const { code, message, stack, cause } = toBallparkError(error);
  return { code, message, stack: (cause as Error | undefined)?.stack ?? stack };
}
