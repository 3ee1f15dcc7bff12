import { encodeUtf8 } from '@ballpark/core';
import type { Layout } from './layout.js';
import { checkEnd, unexpected } from './problems.js';
import type { Scanner } from './scanner.js';
import { Byte, isBlank, startsWith } from './tokens.js';

/** Markdown fences, the mark of a file that was appended, RFC 7464's separator, and DOS's end. */
const FILLERS = [
  '```jsonl',
  '```ndjson',
  '```json',
  '```JSON',
  '```',
  '\ufeff',
  '\x1e',
  '\x1a',
].map(encodeUtf8);
const LONGEST_FILLER = Math.max(...FILLERS.map((filler) => filler.length));
const STARTS_FILLER = new Uint8Array(256);
for (const filler of FILLERS) STARTS_FILLER[filler[0]] = 1;

/** Moves past all that may stand outside the JSON, and gives the byte there. */
export function skipFiller(scanner: Scanner): number {
  for (;;) {
    const byte = scanner.peek();
    if (byte === Byte.End || !STARTS_FILLER[byte]) return byte;
    if (scanner.at + LONGEST_FILLER > scanner.bytes.length) checkEnd(scanner);
    const filler = FILLERS.find((filler) => startsWith(scanner.bytes, scanner.at, filler));
    if (!filler) return byte;
    scanner.at += filler.length;
  }
}

/** After the array's last bracket. */
export function skipToEnd(scanner: Scanner): void {
  if (skipFiller(scanner) === Byte.End) return;
  throw unexpected(scanner, scanner.at, 'the end of the file, after its array,');
}

/** Where the array has said that a row follows. */
export function expectRow(scanner: Scanner): void {
  if (scanner.peek() === Byte.End) throw unexpected(scanner, scanner.at, 'a row or "]"');
}

/** Moves from the end of a row to the start of the next, or to the end of the file. */
export function skipGap(scanner: Scanner, form: Layout['form']): void {
  if (form === 'array') {
    if (scanner.advance(Byte.CloseList)) expectRow(scanner);
    else skipToEnd(scanner);
    return;
  }
  const { bytes, at } = scanner;
  if (bytes[at - 1] === Byte.CloseObject) {
    if (at < bytes.length && bytes[at] === Byte.Comma) scanner.at++;
  } else if (bytes[at - 1] !== Byte.CloseList && at < bytes.length && !isBlank(bytes[at])) {
    // Or else 2024-01-15 would be three numbers.
    throw unexpected(scanner, at, 'the end of the line');
  }
  skipFiller(scanner);
}
