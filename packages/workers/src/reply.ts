import type { Outcome, ErrorCode } from '@ballpark/core';

/** What a worker answers. An error goes as data, since cloning would drop its class and code. */
export type Reply =
  | { readonly outcomes: readonly Outcome[] }
  | { readonly code: ErrorCode; readonly message: string; readonly stack: string | undefined };
