import { decodeUtf8, encodeUtf8 } from '@ballpark/core';
import type { Text } from '../text/text-format.js';
import { MOST_COLUMNS, SPACE, type Dialect } from './layout.js';
import { nextLine, RowScanner } from './row-scanner.js';

/** The layout is detected from the rows that start within so many bytes. */
const SAMPLE_BYTES = 1 << 15;
const MOST_ROWS = 200;
const LEAST_ROWS = 3;
const MOST_TITLES = 20;

export interface SampleRow {
  readonly start: number;
  readonly next: number;
  /** How many fields it has, or 0 if a quote is not closed. */
  readonly width: number;
  /** Trimmed. */
  readonly cells: () => readonly string[];
  /** Whether each separator before a value without quotes has a space beside it. Undefined if none tells. */
  readonly isSpaced: boolean | undefined;
  readonly startsWithHash: boolean;
}

export interface Sample {
  readonly dialect: Dialect;
  /** Other than empty ones. */
  readonly rows: readonly SampleRow[];
  readonly isWholeFile: boolean;
  /** A row goes on beyond the bytes. */
  readonly isCut: boolean;
}

function isSpaced(
  bytes: Uint8Array,
  { spans, count }: RowScanner,
  { quote }: Dialect,
): boolean | undefined {
  let spaced: true | undefined;
  for (let field = 1; field < Math.min(count, MOST_COLUMNS); field++) {
    const start = spans[2 * field];
    const isQuoted = bytes[start - 1] === quote;
    const first = isQuoted ? start - 2 : start;
    if (bytes[first] === SPACE || bytes[spans[2 * field - 1] - 1] === SPACE) spaced = true;
    // Writers leave the space out before a quote, since many readers would take that quote for text.
    else if (!isQuoted && start !== spans[2 * field + 1]) return false;
  }
  return spaced;
}

/** Whether spaces go with the separators, and not with the values. */
export function areSpaced(rows: readonly SampleRow[]): boolean {
  const spaced = rows.filter((row) => row.isSpaced).length;
  return spaced > 0 && 2 * spaced >= rows.length && rows.every((row) => row.isSpaced !== false);
}

export function takeSample(text: Text, from: number, dialect: Dialect, comment = ''): Sample {
  const { bytes } = text;
  const scanner = new RowScanner(text, dialect);
  const commentBytes = encodeUtf8(comment).length;
  const rows: SampleRow[] = [];
  const wantsMore = (at: number): boolean =>
    rows.length < LEAST_ROWS || (rows.length < MOST_ROWS && at < from + SAMPLE_BYTES);
  let at = from;
  while (wantsMore(at) && !(at >= bytes.length && text.isEnd)) {
    const start = at;
    const isComment = comment !== '' && decodeUtf8(bytes, at, at + commentBytes) === comment;
    const next = isComment ? nextLine(text, at) : scanner.scan(at);
    if (next === undefined) return { dialect, rows, isWholeFile: false, isCut: true };
    at = next;
    if (isComment || (scanner.badQuote < 0 && scanner.isEmptyFrom(0))) continue;
    let cells: string[] | undefined;
    const decode = (): string[] => {
      scanner.scan(start);
      const length = Math.min(scanner.count, MOST_COLUMNS);
      return Array.from({ length }, (_, field) => scanner.text(field).trim());
    };
    rows.push({
      start,
      next,
      width: scanner.badQuote < 0 ? scanner.count : 0,
      cells: () => (cells ??= decode()),
      isSpaced: isSpaced(bytes, scanner, dialect),
      startsWithHash: bytes[start] === 0x23,
    });
  }
  return { dialect, rows, isWholeFile: text.isEnd && at >= bytes.length, isCut: false };
}

/** The commonest number of fields, and among equals the first that is above one. */
export function usualWidth(rows: readonly SampleRow[]): number {
  const counts = new Map<number, number>();
  for (const { width } of withoutRemarks(rows))
    if (width > 0) counts.set(width, (counts.get(width) ?? 0) + 1);
  // Lines of one field may be many titles above a short table.
  if (counts.size > 1 && (counts.get(1) ?? 0) <= MOST_TITLES && isTitled(rows)) counts.delete(1);
  const ranked = [...counts].sort(([a, m], [b, n]) => n - m || Number(a === 1) - Number(b === 1));
  return ranked[0]?.[0] ?? 1;
}

function isTitled(rows: readonly SampleRow[]): boolean {
  const table = rows.slice(rows.findIndex(({ width }) => width !== 1));
  return table.length > 1 && table.every((row) => row.width === table[0].width && !row.isSpaced);
}

/** Without the lines at the top that start with `#`, unless there are no others. */
export function withoutRemarks(rows: readonly SampleRow[]): readonly SampleRow[] {
  return rows.slice(
    Math.max(
      0,
      rows.findIndex((row) => !row.startsWithHash),
    ),
  );
}
