import type { NamedType, ReadContext } from '@ballpark/core';
import type { FileLocation } from '../bytes/byte-source.js';
import { holdsType } from '../merge-fields.js';
import { fieldsOf, type OpenFile, type Sizing } from './open-files.js';

/** One of `count` equal stretches of the rows of a file that the plan did not wait to open. */
export interface ShareLocation extends FileLocation {
  readonly index: number;
  readonly count: number;
  readonly sizing: Sizing;
  readonly fields: readonly NamedType[];
}

/** Its reader reports this as JSON, which crosses threads quickly and is the same for like files. */
export interface ShareReport {
  readonly fields: readonly NamedType[];
  readonly warnings: readonly string[];
}

/** Reports the file's columns, and gives those of its pieces whose middle lies in the share. */
export function claimShare<Piece extends { readonly numRows: number }>(
  { index, count, fields }: ShareLocation,
  open: OpenFile,
  pieces: readonly Piece[],
  context: ReadContext,
): Piece[] {
  const report: ShareReport = { fields: fieldsOf(open), warnings: open.warnings };
  context.report(JSON.stringify(report));
  // The report of a file that does not fit ends the run, so its rows are never used.
  if (!fields.every(({ name, type }) => holdsType(type, open.columns.get(name)?.type ?? type)))
    return [];
  let rowsBefore = 0;
  return pieces.filter(({ numRows }) => {
    const middle = rowsBefore + numRows / 2;
    rowsBefore += numRows;
    return Math.floor((middle / open.numRows) * count) === index;
  });
}
