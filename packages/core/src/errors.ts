import { distance } from 'fastest-levenshtein';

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

export function messageOf(error: unknown): string {
  try {
    return typeof error === 'object' && error !== null && 'message' in error
      ? String(error.message)
      : String(error);
  } catch {
    // Anything can be thrown, such as an object without a prototype.
    return describeValue(error);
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

/** Quotes a user's text for a message, with nothing left in it that could drive a terminal. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Names a value of any type for a message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return quote(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** A sentence that offers the known name nearest to a misspelt one. */
export function suggest(name: string, known: readonly string[], mostEdits = Infinity): string {
  // The cost is the product of the two lengths.
  const start = (text: string): string => text.slice(0, 256).toLowerCase();
  const gaps = known.map((candidate) => distance(start(name), start(candidate)));
  const nearest = gaps.indexOf(Math.min(...gaps));
  return gaps[nearest] <= mostEdits ? ` Did you mean ${quote(known[nearest])}?` : '';
}

/** Refuses an options object with a misspelt key, which would otherwise be ignored in silence. */
export function checkOptionNames(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalidArgument(`${owner} takes an object of options, not ${describeValue(options)}.`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw invalidArgument(`${owner} has no option ${quote(unknown)}.${suggest(unknown, known)}`);
  }
}

export function checkWholeNumber(what: string, value: unknown, least: number): void {
  if (!Number.isSafeInteger(value) || (value as number) < least) {
    throw invalidArgument(
      `${what} must be a whole number of at least ${least}, not ${describeValue(value)}.`,
    );
  }
}

export function checkFlag(what: string, value: unknown): void {
  if (typeof value !== 'boolean')
    throw invalidArgument(`${what} is true or false, not ${describeValue(value)}.`);
}

/** Calls a user's function. What it throws becomes the cause of an error that says where. */
export function callUser<Result>(what: string, call: () => Result): Result {
  try {
    return call();
  } catch (cause) {
    throw new BallparkError('FUNCTION_FAILED', `${what} failed: ${messageOf(cause)}`, { cause });
  }
}
