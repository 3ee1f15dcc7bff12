import { BallparkError } from '../errors.js';

/** As many as an offset of 32 bits can reach. */
export const MOST_COLUMN_BYTES = 2 ** 31 - 1;
// Below this, a call to `set` costs more than a loop.
const SHORT_COPY = 48;

export function checkByteLength(size: number): void {
  if (size <= MOST_COLUMN_BYTES) return;
  throw new BallparkError(
    'UNSUPPORTED',
    'One column would hold more than 2 GB of text at once. Filter, aggregate or limit it first.',
  );
}

export function copyBytes(
  source: Uint8Array,
  start: number,
  end: number,
  target: Uint8Array,
  at: number,
): void {
  if (end - start > SHORT_COPY) target.set(source.subarray(start, end), at);
  else for (let i = start; i < end; i++) target[at++] = source[i];
}
