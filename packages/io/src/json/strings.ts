import type { ByteWriter } from '@ballpark/core';
import { Malformed } from '../text/text-format.js';
import { unexpected } from './problems.js';
import type { Scanner } from './scanner.js';
import { Byte, isDigit, isLineBreak, Token } from './tokens.js';

const ESCAPED = new Uint8Array(256);
for (const [letter, meant] of ['""', '\\\\', '//', 'b\b', 'f\f', 'n\n', 'r\r', 't\t']) {
  ESCAPED[letter.charCodeAt(0)] = meant.charCodeAt(0);
}
const REPLACEMENT = 0xfffd;
const LONE_SURROGATE = 'has an escape for half of a character, which is read as U+FFFD';

/** The code unit of the `\uXXXX` that is there, or else -1. */
function unitAt(bytes: Uint8Array, at: number): number {
  if (bytes[at] !== Byte.Backslash || bytes[at + 1] !== Byte.LowerU) return -1;
  let unit = 0;
  for (let i = at + 2; i < at + 6; i++) {
    const letter = (bytes[i] | 0x20) - 0x61;
    if (isDigit(bytes[i])) unit = unit * 16 + bytes[i] - Byte.Zero;
    else if (letter >= 0 && letter < 6) unit = unit * 16 + 10 + letter;
    else return -1;
  }
  return unit;
}

/** Like `unitAt`, with the two halves of a pair joined. */
function codePointAt(bytes: Uint8Array, at: number): number {
  const unit = unitAt(bytes, at);
  const low = unit >> 10 === 0x36 ? unitAt(bytes, at + 6) : -1;
  return low >> 10 === 0x37 ? 0x10000 + ((unit & 0x3ff) << 10) + (low & 0x3ff) : unit;
}

const isSurrogate = (point: number): boolean => point >> 11 === 0x1b;
const escapeLength = (point: number): number => (point > 0xffff ? 12 : 6);

/** Checks the escape at a backslash, and gives where it ends. */
function scanEscape(scanner: Scanner, at: number): number {
  if (ESCAPED[scanner.bytes[at + 1]]) return at + 2;
  const point = codePointAt(scanner.bytes, at);
  if (point < 0) throw unexpected(scanner, at, 'an escape such as \\\\, \\n or \\u00e9');
  if (isSurrogate(point)) scanner.warnings.add(LONE_SURROGATE);
  return at + escapeLength(point);
}

/** Passes four bytes at a time, up to a quote, a backslash, a control character or the last few. */
export function plainEnd(words: DataView, from: number, length: number): number {
  let at = from;
  for (; at + 4 < length; at += 4) {
    const word = words.getInt32(at, true);
    // Each subtraction borrows from the top bit of a byte that it looks for. 0x22 ^ 2 is 0x20.
    const low = ((word ^ 0x02020202) - 0x21212121) | 0;
    const backslashes = ((word ^ 0x5c5c5c5c) - 0x01010101) | 0;
    const found = (low | backslashes) & ~word & (0x80808080 | 0);
    if (found !== 0) return at + ((31 - Math.clz32(found & -found)) >> 3);
  }
  return at;
}

export function scanRestOfString(scanner: Scanner, from: number): Token {
  const { bytes } = scanner;
  let token = Token.String;
  for (let at = from; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === Byte.Quote) {
      scanner.at = at + 1;
      return token;
    }
    if (byte === Byte.Backslash) {
      at = scanEscape(scanner, at) - 1;
      token = Token.EscapedString;
    } else if (byte < Byte.Space && byte !== Byte.Tab) {
      const what = isLineBreak(byte) ? 'line break' : `control character (code ${byte})`;
      throw new Malformed(at, `a string lacks its closing quote, or holds a raw ${what}`);
    }
  }
  throw unexpected(scanner, bytes.length, 'a closing quote');
}

function putCodePoint(point: number, target: Uint8Array, at: number): number {
  const followers = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  target[at++] = followers === 0 ? point : (0xff80 >> followers) | (point >> (6 * followers));
  for (let i = followers - 1; i >= 0; i--) target[at++] = 0x80 | ((point >> (6 * i)) & 0x3f);
  return at;
}

/** Writes what a scanned string means, which is never longer, and gives where that ends. */
function unescapeInto(
  bytes: Uint8Array,
  start: number,
  end: number,
  target: Uint8Array,
  to: number,
): number {
  for (let at = start + 1; at < end - 1;) {
    if (bytes[at] !== Byte.Backslash) {
      target[to++] = bytes[at++];
    } else if (bytes[at + 1] !== Byte.LowerU) {
      target[to++] = ESCAPED[bytes[at + 1]];
      at += 2;
    } else {
      const point = codePointAt(bytes, at);
      to = putCodePoint(isSurrogate(point) ? REPLACEMENT : point, target, to);
      at += escapeLength(point);
    }
  }
  return to;
}

export function writeString(
  bytes: Uint8Array,
  start: number,
  end: number,
  writer: ByteWriter,
): void {
  writer.reserve(end - start);
  writer.length = unescapeInto(bytes, start, end, writer.data, writer.length);
}

/** The UTF-8 of a scanned string, in memory of its own. */
export function stringAt(bytes: Uint8Array, start: number, end: number): Uint8Array {
  const target = new Uint8Array(end - start - 2);
  const length = unescapeInto(bytes, start, end, target, 0);
  return length === target.length ? target : target.slice(0, length);
}
