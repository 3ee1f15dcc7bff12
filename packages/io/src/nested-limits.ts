import { BallparkError } from '@ballpark/core';

/** Of lists, structs and maps. Types are walked by recursion everywhere. */
export const MOST_NESTING = 100;

// Nested values are held in plain arrays, and V8 ends the process when one outgrows 112 million.
const MOST_NESTED_VALUES = 100_000_000;

export function tooDeep(): BallparkError {
  return new BallparkError('UNSUPPORTED', `A column is nested more than ${MOST_NESTING} deep.`);
}

export function checkNestedValues(count: number): void {
  if (count <= MOST_NESTED_VALUES) return;
  throw new BallparkError(
    'UNSUPPORTED',
    `It has ${count} nested values to read at once, and the limit is ${MOST_NESTED_VALUES}.`,
  );
}
