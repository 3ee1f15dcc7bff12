import { Kind, TYPED } from './kinds.js';
import { usualWidth, type SampleRow } from './sample.js';

export type Classify = (text: string) => number;

/** So many rows under a possible header are compared with it. */
const BODY_ROWS = 20;
const VALUE = TYPED | Kind.code | Kind.nearMiss;
const YEAR = /^(?:1[89]|2[01])\d\d$/;

const filledCells = (row: SampleRow): number => row.cells().filter((cell) => cell !== '').length;

/** Whether the first of the rows holds names, or `undefined` if the types do not tell. */
export function looksLikeHeader(
  rows: readonly SampleRow[],
  classify: Classify,
): boolean | undefined {
  const [first, ...body] = rows.slice(0, 1 + BODY_ROWS).map((row) => row.cells());
  const alike: { cell: string; below: string[] }[] = [];
  for (const [i, cell] of first.entries()) {
    const below = body.map((row) => row[i] ?? '').filter((text) => classify(text) & ~Kind.missing);
    const kinds = below.map(classify).filter((kind) => kind & VALUE);
    if (2 * kinds.length < below.length) continue;
    const kind = classify(cell);
    const isUnlike = kind & TYPED && kinds.every((other) => other & TYPED & ~kind);
    if (below.length > 0 && (kind === Kind.text || isUnlike)) return true;
    if (kind & VALUE) alike.push({ cell, below });
  }
  if (alike.length === 0) return undefined;
  // A table with a column for each year.
  const areYears = alike.every(
    ({ cell, below }) => YEAR.test(cell) && !below.every((text) => YEAR.test(text)),
  );
  const steps = new Set(alike.slice(1).map(({ cell }, i) => Number(cell) - Number(alike[i].cell)));
  const isSeries =
    alike.length > 1 && [...steps].every((step) => step !== 0 && Math.abs(step) <= 10);
  return areYears && (isSeries || alike[0].below.every((text) => /[.,]/.test(text)));
}

/** How many of the rows are titles or remarks above the table. */
export function countTitles(rows: readonly SampleRow[], classify: Classify): number {
  const width = usualWidth(rows);
  const widest = Math.max(...rows.map((row) => (row.width === width ? filledCells(row) : 0)));
  const isRemark = (row: SampleRow, i: number): boolean => {
    if (!row.startsWithHash || i === rows.length - 1) return false;
    if (width === 1) return /^#+(\s|$)/.test(row.cells()[0]);
    return row.width !== width || looksLikeHeader(rows.slice(i + 1), classify) === true;
  };
  const remarks = rows.findIndex((row, i) => !isRemark(row, i));
  if (width === 1) {
    const isSetOff = rows.length > remarks + 2 && rows[remarks].next < rows[remarks + 1].start;
    return (
      remarks + Number(isSetOff && looksLikeHeader(rows.slice(remarks + 1), classify) === true)
    );
  }

  // A header may leave its first cell blank, above the labels of the rows.
  const isFull = (row: SampleRow): boolean =>
    row.width >= widest && filledCells(row) + Number(row.cells()[0] === '') >= widest;
  const isTitle = (row: SampleRow): boolean => row.width === 1 || row.startsWithHash;
  const table = rows.findIndex((row, i) => i >= remarks && isFull(row));
  const above = rows.slice(remarks, table);
  const titles = rows.findIndex((row, i) => i >= remarks && !(row.width === 1));
  if (table <= remarks || above.some((row) => row.width === 0)) return Math.max(remarks, 0);
  const verdict = looksLikeHeader(rows.slice(table), classify);
  const names = rows[table].cells().filter((cell) => cell !== '');
  const areNames = names.every((cell) => classify(cell) === Kind.text || YEAR.test(cell));
  const isSetOff = rows[table - 1].next < rows[table].start;
  const areTitles = above.every((row) => isTitle(row) || filledCells(row) === 1);
  const isHeader = areNames && (verdict ?? (areTitles || isSetOff));
  return isHeader || (areTitles && isSetOff) ? table : Math.max(remarks, titles);
}

/** Blank and repeated names are replaced as DuckDB does it. */
export function columnNames(header: readonly string[], count: number): string[] {
  const digits = String(count - 1).length;
  const repeats = new Map<string, number>();
  return Array.from({ length: count }, (_, i) => {
    let name = header[i] || `column${String(i).padStart(digits, '0')}`;
    for (let seen; (seen = repeats.get(name.toLowerCase())) !== undefined; name += `_${seen}`)
      repeats.set(name.toLowerCase(), seen + 1);
    repeats.set(name.toLowerCase(), 1);
    return name;
  });
}
