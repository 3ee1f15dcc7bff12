import { decodeUtf8, encodeUtf8, MOST_EXACT_POWER, powerOfTen } from '@ballpark/core';
import { unexpected } from './problems.js';
import type { Scanner } from './scanner.js';
import { Byte, isDigit, startsWith, Token } from './tokens.js';

/** A double holds any number of so many digits. */
export const SAFE_DIGITS = 15;

// Python writes NaN and the infinities, though JSON has no such words.
const WORDS = Object.entries({
  null: Token.Null,
  true: Token.True,
  false: Token.False,
  NaN: Token.Float,
  Infinity: Token.Float,
  '-Infinity': Token.Float,
}).map(([word, token]) => ({ spelling: encodeUtf8(word), token }));

export function scanWord(scanner: Scanner): Token {
  for (const { spelling, token } of WORDS) {
    if (!startsWith(scanner.bytes, scanner.at, spelling)) continue;
    scanner.at += spelling.length;
    return token;
  }
  throw unexpected(scanner, scanner.at, 'a value');
}

function pastDigits(scanner: Scanner, from: number): number {
  const { bytes } = scanner;
  let at = from;
  while (at < bytes.length && isDigit(bytes[at])) at++;
  if (at === from) throw unexpected(scanner, at, 'a digit');
  return at;
}

export function scanNumber(scanner: Scanner): Token {
  const { bytes, at: start } = scanner;
  const first = bytes[start] === Byte.Minus ? start + 1 : start;
  if (first > start && !isDigit(bytes[first])) return scanWord(scanner);
  const wholeEnd = pastDigits(scanner, first);
  if (bytes[first] === Byte.Zero && wholeEnd > first + 1) {
    throw unexpected(scanner, start, 'a value');
  }
  let at = wholeEnd;
  if (at < bytes.length && bytes[at] === Byte.Point) at = pastDigits(scanner, at + 1);
  if (at < bytes.length && (bytes[at] === Byte.LowerE || bytes[at] === Byte.UpperE)) {
    const isSigned = bytes[at + 1] === Byte.Plus || bytes[at + 1] === Byte.Minus;
    at = pastDigits(scanner, at + (isSigned ? 2 : 1));
  }
  scanner.at = at;
  return at === wholeEnd ? Token.Integer : Token.Float;
}

/** The double nearest to a number that has been scanned. */
export function numberAt(bytes: Uint8Array, start: number, end: number): number {
  const isNegative = bytes[start] === Byte.Minus;
  let digits = 0;
  let places = 0;
  for (let at = isNegative ? start + 1 : start; at < end; at++) {
    const byte = bytes[at];
    if (byte === Byte.Point) places = end - at - 1;
    else digits = isDigit(byte) ? digits * 10 + (byte - Byte.Zero) : NaN;
  }
  // One division rounds rightly if both of its terms are exact.
  if (!(digits <= Number.MAX_SAFE_INTEGER && places <= MOST_EXACT_POWER)) {
    return Number(decodeUtf8(bytes, start, end));
  }
  const size = places === 0 ? digits : digits / powerOfTen(places);
  return isNegative ? -size : size;
}
