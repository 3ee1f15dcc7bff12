import { BallparkError, messageOf, type ErrorCode } from '@ballpark/core';
import type { Events } from '../wire/events.js';

// Their messages quote an exception, which may hold anything.
const PRIVATE_CODES: readonly ErrorCode[] = ['FUNCTION_FAILED', 'WORKER_FAILED', 'INTERNAL'];

/** What a client is told of an error. Never its stack or its cause. */
export function failureOf(error: unknown, exposeErrors: boolean): Events['failure'] {
  const code = error instanceof BallparkError ? error.code : 'FUNCTION_FAILED';
  const isHidden = !exposeErrors && PRIVATE_CODES.includes(code);
  return { code, message: isHidden ? 'The query failed on the server.' : messageOf(error) };
}
