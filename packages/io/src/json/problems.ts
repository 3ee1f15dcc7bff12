import { decodeUtf8, describeValue } from '@ballpark/core';
import { Malformed, type Text } from '../text/text-format.js';

const NEEDS_MORE = new Error('The bytes end before the file does.');
const EXCERPT_BYTES = 24;

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^['‘’“”]/, 'JSON takes straight double quotes'],
  [/^(True|False|None|NULL|TRUE|FALSE|undefined)\b/, 'JSON has true, false and null'],
  [/^(\/\*|#)/, 'only comments that start with // are read'],
  [/^-?0\d/, 'a number cannot start with a zero'],
  [/^</, 'this looks like HTML or XML'],
];

/** For the end of the bytes: gives up the work in hand, unless the file ends there too. */
export function checkEnd(text: Text): void {
  if (!text.isEnd) throw NEEDS_MORE;
}

/** What the work gives, or nothing if it needs more bytes. */
export function unlessCut<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error === NEEDS_MORE) return undefined;
    throw error;
  }
}

/** What the work gives, or the `Malformed` that it throws. */
export function orMalformed<Result>(work: () => Result): Result | Malformed {
  try {
    return work();
  } catch (error) {
    if (error instanceof Malformed) return error;
    throw error;
  }
}

export function unexpected(text: Text, at: number, expected: string): Malformed {
  // A word or an escape may only look wrong because it is cut.
  if (at + EXCERPT_BYTES > text.bytes.length) checkEnd(text);
  if (at >= text.bytes.length) {
    return new Malformed(at, `the file is cut short: it ends where ${expected} should be`);
  }
  const [excerpt] = decodeUtf8(text.bytes, at, at + EXCERPT_BYTES).split(/(?<=.)[\r\n]/s);
  const hint = HINTS.find(([pattern]) => pattern.test(excerpt));
  const problem = `there is ${describeValue(excerpt)} where ${expected} should be`;
  return new Malformed(at, hint ? `${problem} (${hint[1]})` : problem);
}
