import { messageOf } from './wording.js';

/** Stable names for what went wrong. Only `INTERNAL` means a fault in Ballpark itself. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'INVALID_SQL'
  | 'UNKNOWN_TABLE'
  | 'UNKNOWN_COLUMN'
  | 'TYPE_MISMATCH'
  | 'INVALID_VALUE'
  | 'FILE_NOT_FOUND'
  | 'FILE_UNREADABLE'
  | 'FILE_UNWRITABLE'
  | 'FILE_CHANGED'
  | 'NETWORK_FAILED'
  | 'INVALID_FILE'
  | 'SCHEMA_MISMATCH'
  | 'NOT_CLUSTERED'
  | 'FUNCTION_FAILED'
  | 'UNSUPPORTED'
  | 'MEMORY_LIMIT'
  | 'NO_FINAL_STATE'
  | 'WORKER_FAILED'
  | 'INTERNAL';

/** The error that an edf fails with. Branch on `code`; the message is for people. */
export class BallparkError extends Error {
  override readonly name: string = 'BallparkError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

// An invalid length that is small or negative comes of a bug, and not of too much data.
const FAILED_ALLOCATION =
  /allocation failed|could not allocate|out of memory|maximum size exceeded|array length: \d{10}/i;

export function isFailedAllocation(error: unknown): boolean {
  return (error as Error | null)?.name === 'RangeError' && FAILED_ALLOCATION.test(messageOf(error));
}

export function toBallparkError(error: unknown): BallparkError {
  if (error instanceof BallparkError) return error;
  if (isFailedAllocation(error)) {
    const advice = 'Select fewer columns, check the keys of joins, or use fewer workers.';
    const message = `The system refused the memory to work on a partition. ${advice}`;
    return new BallparkError('MEMORY_LIMIT', message, { cause: error });
  }
  const message = `Internal error, please report it: ${messageOf(error)}`;
  return new BallparkError('INTERNAL', message, { cause: error });
}

export function invalidArgument(message: string): BallparkError {
  return new BallparkError('INVALID_ARGUMENT', message);
}

/** Calls a user's function. What it throws becomes the cause of an error that says where. */
export function callUser<Result>(what: string, call: () => Result): Result {
  try {
    return call();
  } catch (cause) {
    throw new BallparkError('FUNCTION_FAILED', `${what} failed: ${messageOf(cause)}`, { cause });
  }
}
