import type { Text } from '../text/text-format.js';
import { NO_BYTE, SPACE, type Layout } from './layout.js';
import { nextLine, RowScanner } from './row-scanner.js';

const TRIAL_ROWS = 32;
/** With this much to go on, a guess is made without asking for more. */
const ENOUGH_BYTES = 1 << 20;

interface Trial {
  readonly malformed: number;
  /** Rows with a quote in a field that has none around it. */
  readonly strays: number;
}

/** How the next rows look, or `undefined` if not even one is there in full. */
function tryFrom(text: Text, start: number, layout: Layout): Trial | undefined {
  const scanner = new RowScanner(text, layout);
  const { length } = layout.columns;
  let [rows, malformed, strays] = [0, 0, 0];
  for (let at: number | undefined = start; rows < TRIAL_ROWS && at < text.bytes.length; rows++) {
    at = scanner.scan(at);
    if (at === undefined) break;
    const fits = scanner.count >= length && scanner.count <= length + layout.spare;
    if (scanner.badQuote >= 0 || !(fits || scanner.isEmptyFrom(0))) malformed++;
    else if (scanner.hasStrayQuote) strays++;
  }
  return rows === 0 && !text.isEnd ? undefined : { malformed, strays };
}

/** Where the next row starts if `at` lies within quotes, or null if it cannot lie there. */
function afterQuotedRow(text: Text, at: number, layout: Layout): number | null | undefined {
  const scanner = new RowScanner(text, layout);
  const close = scanner.closingQuote(at);
  const after = (close < 0 ? ~close : close) + 1;
  if (after >= text.bytes.length && !text.isEnd) return undefined;
  if (after > text.bytes.length || !scanner.endsField(after)) return null;
  if (text.bytes[after] !== layout.separator) return nextLine(text, after);
  const next = scanner.scan(after + 1);
  return scanner.badQuote >= 0 ? null : next;
}

/** Whether the last quote before `at` that is not doubled starts a field, if there is one. */
function followsOpeningQuote(text: Text, at: number, layout: Layout): boolean | undefined {
  const { bytes } = text;
  while (--at >= 0) {
    if (bytes[at] !== layout.quote) continue;
    if (bytes[--at] === layout.quote) continue;
    while (bytes[at] === SPACE && layout.separator !== SPACE) at--;
    return new RowScanner(text, layout).endsField(at);
  }
  return undefined;
}

/** The next line either starts a row or lies within quotes. The rows that would follow tell which. */
export function guessRowStart(text: Text, from: number, layout: Layout): number | undefined {
  const line = from === 0 ? 0 : nextLine(text, from - 1);
  if (line === undefined || layout.quote === NO_BYTE) return line;
  const outside = tryFrom(text, line, layout);
  if (outside?.malformed === 0 && outside.strays === 0) return line;
  const later = afterQuotedRow(text, line, layout);
  if (later === null) return line;
  const inside = later === undefined ? undefined : tryFrom(text, later, layout);
  if (!inside) return text.bytes.length - from < ENOUGH_BYTES ? undefined : line;
  if (!outside) return inside.malformed === 0 ? later : line;
  if (inside.malformed > outside.malformed) return line;
  if (inside.malformed < outside.malformed && inside.strays === 0) return later;
  // The quote that ends `5"` looks just like one that closes a field.
  const usesQuotes = inside.strays === 0 && text.bytes.includes(layout.quote, later);
  return (followsOpeningQuote(text, line, layout) ?? usesQuotes) ? later : line;
}
