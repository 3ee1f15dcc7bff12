import type { Text } from '../text/text-format.js';
import { NO_BYTE, type Layout } from './layout.js';
import { nextLine, RowScanner } from './row-scanner.js';

const TRIAL_ROWS = 32;
/** With this much to go on, a guess is made without asking for more. */
const ENOUGH_BYTES = 1 << 20;

/** How many of the next rows look wrong, or `undefined` if not even one is there in full. */
function faultsFrom(text: Text, start: number, layout: Layout): number | undefined {
  const scanner = new RowScanner(text, layout);
  const { length } = layout.columns;
  let [rows, faults] = [0, 0];
  for (let at: number | undefined = start; rows < TRIAL_ROWS && at < text.bytes.length; rows++) {
    at = scanner.scan(at);
    if (at === undefined) break;
    const fits = scanner.count >= length && scanner.count <= length + layout.spare;
    if (scanner.badQuote >= 0 || scanner.hasStrayQuote || !(fits || scanner.isEmptyFrom(0)))
      faults++;
  }
  return rows === 0 && !text.isEnd ? undefined : faults;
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

/** The next line either starts a row or lies within quotes. The rows that would follow tell which. */
export function guessRowStart(text: Text, from: number, layout: Layout): number | undefined {
  const line = from === 0 ? 0 : nextLine(text, from - 1);
  if (line === undefined || layout.quote === NO_BYTE) return line;
  const lineFaults = faultsFrom(text, line, layout);
  const other = lineFaults === 0 ? null : afterQuotedRow(text, line, layout);
  if (other === null) return line;
  const otherFaults = other === undefined ? undefined : faultsFrom(text, other, layout);
  if (otherFaults === undefined) return text.bytes.length - from < ENOUGH_BYTES ? undefined : line;
  if (lineFaults === undefined) return otherFaults === 0 ? other : line;
  // Stray quotes, as in `5"`, go on for both. A quoted line break spoils only the first rows of one.
  return otherFaults < lineFaults && (otherFaults === 0 || !isWhole(text, line, layout))
    ? other
    : line;
}

function isWhole(text: Text, at: number, layout: Layout): boolean {
  const scanner = new RowScanner(text, layout);
  scanner.scan(at);
  return scanner.badQuote < 0 && scanner.count === layout.columns.length + layout.spare;
}
