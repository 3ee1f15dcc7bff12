import { Malformed, type Text } from '../text/text-format.js';
import { skipFiller, skipGap } from './gaps.js';
import type { Layout } from './layout.js';
import { checkEnd, orMalformed, unlessCut } from './problems.js';
import { Scanner } from './scanner.js';
import { Byte, isBlank, isLineBreak } from './tokens.js';

/** How far rows must follow one that starts as the first rows do. Others get all the bytes at hand. */
const PROOF_BYTES = 16 << 10;

/** The number of blanks between the start of the line and `at`, if there is nothing else. */
export function indentAt(bytes: Uint8Array, at: number): number | undefined {
  let from = at;
  while (bytes[from - 1] === Byte.Space || bytes[from - 1] === Byte.Tab) from--;
  return isLineBreak(bytes[from - 1]) ? at - from : undefined;
}

function nextLine(text: Text, from: number): number {
  const scanner = new Scanner(text, from);
  // RFC 7464 puts a separator in front of each row.
  const before = text.bytes[from - 1] === 0x1e ? from - 1 : from;
  if (indentAt(text.bytes, before) === undefined) scanner.at = scanner.lineEnd(from);
  skipFiller(scanner);
  return scanner.at;
}

function mayStartRow(bytes: Uint8Array, at: number, layout: Layout): boolean {
  if (layout.hasColumns ? bytes[at] !== Byte.OpenObject : isBlank(bytes[at])) return false;
  const indent = indentAt(bytes, at);
  if (indent !== undefined && indent > (layout.indent ?? (layout.form === 'array' ? Infinity : 0)))
    return false;
  let before = at - 1;
  while (isBlank(bytes[before])) before--;
  if (layout.form === 'array') return before < 0 || bytes[before] === Byte.Comma;
  return bytes[before] !== Byte.Colon && (layout.hasColumns || before < at - 1);
}

function hasFirstKey(text: Text, at: number, layout: Layout): boolean {
  const scanner = new Scanner(text, at + 1);
  return scanner.peek() === Byte.Quote && layout.firstKeys.includes(scanner.key());
}

/**
 * Reads on from `start` as if a row began there. Within a string or a nested value that soon fails,
 * and it gives where to look next. Otherwise it gives `start`.
 */
function tryRows(text: Text, start: number, layout: Layout): number {
  const scanner = new Scanner(text, start);
  let rowsEnd = start;
  const outcome = orMalformed(() =>
    unlessCut(() => {
      const isFamiliar = !layout.hasColumns || hasFirstKey(text, start, layout);
      const end = Math.min(isFamiliar ? start + PROOF_BYTES : Infinity, text.bytes.length);
      while (scanner.at < end) {
        scanner.value(0);
        if (scanner.bytes[scanner.at - 1] !== Byte.Quote) rowsEnd = scanner.at;
        skipGap(scanner, layout.form);
      }
      return true;
    }),
  );
  if (outcome instanceof Malformed) return Math.max(rowsEnd, start + 1);
  if (!outcome && rowsEnd === start) checkEnd(text);
  return start;
}

export function guessRowStart(text: Text, from: number, layout: Layout): number {
  if (layout.form === 'lines') return nextLine(text, from);
  for (let at = from; at < text.bytes.length;) {
    const next = mayStartRow(text.bytes, at, layout) ? tryRows(text, at, layout) : at + 1;
    if (next === at) return at;
    at = next;
  }
  checkEnd(text);
  return text.bytes.length;
}
