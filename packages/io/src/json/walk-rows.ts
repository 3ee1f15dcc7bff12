import { isBytes, quote, typeName } from '@ballpark/core';
import { Malformed, type Passage } from '../text/text-format.js';
import { declaredConverter } from './declared.js';
import { skipFiller, skipGap } from './gaps.js';
import type { Layout } from './layout.js';
import { excerptOf, type RowScanner } from './row-scanner.js';
import type { Scanner } from './scanner.js';
import { isLineBreak } from './tokens.js';

/** Whether a row has values that its declared types cannot hold, whichever columns are wanted. */
function declaredCheck(rows: RowScanner, layout: Layout): () => Malformed | undefined {
  const checks = layout.declared
    .filter(({ type }) => !isBytes(type))
    .map(({ name, type }) => ({ cell: rows.cell(name), type, convert: declaredConverter(type) }));
  return () => {
    for (const { cell, type, convert } of checks) {
      if (!rows.hasValue(cell) || convert(rows.scanner, cell) !== undefined) continue;
      const value = excerptOf(rows.scanner, cell);
      const problem = `the column ${quote(cell.name)} holds ${value}, which ${typeName(type)} cannot hold`;
      return new Malformed(cell.start, problem, layout.form === 'lines');
    }
    return undefined;
  };
}

/** After a row and its gap. */
function isMidLine({ bytes, at }: Scanner, rowEnd: number): boolean {
  for (let i = rowEnd; i < at; i++) if (isLineBreak(bytes[i])) return false;
  return at < bytes.length;
}

/** Checks any further rows on the line, since what precedes damage may only look like a row. */
function checkRestOfLine(scanner: Scanner, rowEnd: number): number {
  const next = scanner.at;
  for (let end = rowEnd; isMidLine(scanner, end); skipGap(scanner, 'lines')) {
    scanner.value(0);
    end = scanner.at;
  }
  const checked = scanner.at;
  scanner.at = next;
  return checked;
}

/** A line that is cut short is only found out on the next, which is not to blame. */
function problemOfLine(problem: Malformed, lineEnd: number): Malformed {
  return problem.offset > lineEnd
    ? new Malformed(lineEnd, 'the line ends before its row does', true)
    : new Malformed(problem.offset, problem.message, true);
}

/** Goes through the rows that start before `limit`. It gives nothing once `visit` gives false. */
export function walkRows(
  rows: RowScanner,
  limit: number,
  layout: Layout,
  visit: (row: number) => boolean,
): Passage | undefined {
  const { scanner } = rows;
  const skips = layout.skipsMalformed && layout.form === 'lines';
  const checkDeclared = declaredCheck(rows, layout);
  const end = Math.min(limit, scanner.bytes.length);
  let [next, count, checked] = [scanner.at, 0, 0];
  let skipped: Passage['skipped'];
  while (next < end) {
    const start = (scanner.at = next);
    let problem: Malformed | undefined;
    try {
      rows.scan();
      const rowEnd = scanner.at;
      skipGap(scanner, layout.form);
      if (skips && start >= checked) checked = checkRestOfLine(scanner, rowEnd);
    } catch (error) {
      if (!(error instanceof Malformed) || layout.form !== 'lines') throw error;
      scanner.at = scanner.lineEnd(start);
      problem = problemOfLine(error, scanner.at);
      if (skips) skipFiller(scanner);
    }
    next = scanner.at;
    problem ??= checkDeclared();
    if (problem && !skips) throw problem;
    if (problem) skipped = { count: (skipped?.count ?? 0) + 1, first: skipped?.first ?? problem };
    else if (!visit(count++)) return undefined;
  }
  return { next, rows: count, skipped, warnings: [...scanner.warnings] };
}
