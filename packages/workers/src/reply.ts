import type { ErrorCode } from '@ballpark/core';
import type { Attempt } from './remote-task.js';

/** What a worker answers. An error goes as data, since cloning would drop its class and code. */
export type Reply =
  | Attempt
  | { readonly code: ErrorCode; readonly message: string; readonly stack: string | undefined };
