import { decodeUtf8, describeValue, encodeUtf8 } from '@ballpark/core';
import { Malformed, type Passage, type Stretch } from '../text/text-format.js';
import type { Workbench } from '../wasm/workbench.js';
import { LF, NO_BYTE, TAB, type Layout } from './layout.js';
import { nextLine, RowScanner } from './row-scanner.js';

// Places in `Split` of assembly/csv-rows.ts.
const [ROWS, LAST_ROW, SPLIT_WORDS] = [10, 11, 12];
const TOTAL = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|totale|totaal)\s*:?$/i;
const STRAY_QUOTES =
  'has fields that start with a quote and go on after the next one, which are read with their quotes';
const ROWS_IN_QUOTES =
  'has lines that look like rows between two quotes, which are read as one field (set `quote` to false if quotes are ordinary text)';
const END_OF_FILE_MARK = '\x1a';

/** A stretch, cut into cells. It lasts until the workbench is used again. */
export interface Split extends Passage {
  /** The address of the bytes. */
  readonly text: number;
  /** By the index of a column: the start and end of each cell, as `RowScanner` gives them. */
  readonly spans: ReadonlyMap<number, Int32Array>;
  readonly warnings: readonly string[];
}

function faultOf(scanner: RowScanner, at: number, layout: Layout): Malformed | undefined {
  const { count, badQuote } = scanner;
  const { length } = layout.columns;
  if (badQuote >= 0) {
    const fix = 'see `quote` and `escape`';
    return new Malformed(badQuote, `a quote is not closed where its field ends (${fix})`, true);
  }
  const hasRoom = count >= length && count <= length + layout.spare;
  if (hasRoom && scanner.isEmptyFrom(length)) return undefined;
  if (scanner.text(0).startsWith('\0\0'))
    return new Malformed(at, 'there are zero bytes instead of a row', true);
  const problem = hasRoom
    ? 'has a value after the last column that has a name (name them all with `columns`)'
    : `has ${count} field${count === 1 ? '' : 's'} instead of ${length}`;
  return new Malformed(
    at,
    `the row that starts with ${describeValue(scanner.text(0))} ${problem}`,
    true,
  );
}

/** Whether a row has several lines, each with the tabs of a whole row. */
function isRowsInQuotes(row: Uint8Array, width: number): boolean {
  if (!row.subarray(0, -1).includes(LF)) return false;
  const lines = decodeUtf8(row).replace(/\n$/, '').split('\n');
  return lines.every((line) => line.split('\t').length === width);
}

/** Finds the cells of some columns. The kernel does the usual rows, and the scanner each other one. */
export function splitStretch(
  bench: Workbench,
  stretch: Stretch,
  layout: Layout,
  indexes: readonly number[],
): Split | undefined {
  const { bytes, start } = stretch;
  const { length } = layout.columns;
  const limit = Math.min(stretch.limit, bytes.length);
  if (stretch.limit > bytes.length && !stretch.isEnd) return undefined;
  const text = bench.place(bytes).at;
  const size = Math.max(0, limit - start);
  const breaks = indexes.length > 0 ? bench.decoders.countBreaks(text + start, size) : 0;
  // One more for the last row, and one for the cells of a row that the kernel gives up on.
  const capacity = Math.min(breaks, Math.ceil(size / Math.max(1, length))) + 2;
  const spans = new Map(indexes.map((index) => [index, bench.array(Int32Array, 2 * capacity)]));
  const targets = bench.array(Int32Array, length + layout.spare).fill(0);
  for (const [index, cells] of spans) targets[index] = cells.byteOffset;
  const comment = encodeUtf8(layout.comment ?? '');
  const state = bench.array(Int32Array, SPLIT_WORDS);
  // Between tabs, a quote is often text. The kernel leaves a row with an escape to the scanner.
  const doubtsQuotes = layout.separator === TAB && layout.allowsStrayQuotes;
  const escape = doubtsQuotes && layout.escape === layout.quote ? LF : layout.escape;
  state.set([text, bytes.length, limit, layout.separator, layout.quote, escape]);
  state.set([comment[0] ?? NO_BYTE, targets.length, layout.spare, targets.byteOffset, 0, -1], 6);

  const scanner = new RowScanner(stretch, layout);
  const warnings = new Set<string>();
  let skipped: Passage['skipped'];
  let hasEmptyRows = false;

  const takeRow = (at: number, next: number): void => {
    if (scanner.badQuote < 0 && scanner.isEmptyFrom(0)) {
      const isNull = length === 1 && bytes[at] === layout.quote;
      if (scanner.count < length) return;
      if (!layout.keepsEmptyRows && !isNull) return void (hasEmptyRows = true);
    }
    const fault = faultOf(scanner, at, layout);
    if (fault) {
      if (at === bytes.length - 1 && scanner.text(0) === END_OF_FILE_MARK) return;
      if (!layout.skipsMalformed) throw fault;
      skipped = { count: (skipped?.count ?? 0) + 1, first: skipped?.first ?? fault };
      return;
    }
    if (scanner.hasStrayStart && layout.separator !== TAB) warnings.add(STRAY_QUOTES);
    if (doubtsQuotes && isRowsInQuotes(bytes.subarray(at, next), scanner.count))
      warnings.add(ROWS_IN_QUOTES);
    for (const [index, cells] of spans) {
      cells[2 * state[ROWS]] = scanner.spans[2 * index];
      cells[2 * state[ROWS] + 1] = scanner.spans[2 * index + 1];
    }
    state[ROWS]++;
    state[LAST_ROW] = at;
  };

  let at = start;
  while (at < limit) {
    if (length > 0) at = bench.decoders.splitRows(state.byteOffset, at);
    if (at >= limit) break;
    const isComment = comment.length > 0 && comment.every((byte, i) => bytes[at + i] === byte);
    const next = isComment ? nextLine(stretch, at) : scanner.scan(at);
    if (next === undefined) return undefined;
    if (!isComment) takeRow(at, next);
    at = next;
  }

  if (hasEmptyRows)
    warnings.add('has rows without any value, which are left out (`keepEmptyRows` keeps them)');
  if (stretch.isEnd && at === bytes.length && state[ROWS] > 0 && length > 1) {
    scanner.scan(state[LAST_ROW]);
    const label = scanner.text(0).trim();
    if (TOTAL.test(label))
      warnings.add(
        `ends with a row ${describeValue(label)}, which is read as data: if it holds totals, filter it out`,
      );
  }
  return { text, spans, next: at, rows: state[ROWS], skipped, warnings: [...warnings] };
}
