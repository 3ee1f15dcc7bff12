// Text often follows from another key, as a name does from an id. So it is only compared with its
// group's, and is not hashed until that once fails.

import {
  compareBytes,
  flatten,
  isBytes,
  type BytesColumn,
  type Column,
  type ColumnView,
  type DataType,
} from '@ballpark/core';
import type { Grouping } from './key-table.js';

function isFreeText({ column, rows }: ColumnView): boolean {
  if (column.kind !== 'dictionary') return column.kind === 'bytes';
  return column.entries.kind === 'bytes' && column.entries.length > (rows ?? column).length;
}

/** Whether some text is costly to hash, and there are other keys that it may follow from. */
export function mayTextFollow(keys: readonly ColumnView[], types: readonly DataType[]): boolean {
  return !types.every(isBytes) && keys.some(isFreeText);
}

function isSameText(left: BytesColumn, i: number, right: BytesColumn, j: number): boolean {
  const isNull = left.valid?.[i] === 0;
  if (isNull || right.valid?.[j] === 0) return isNull && right.valid?.[j] === 0;
  const [start, end] = [left.starts[i], left.ends[i]];
  // Rows that a join took from one row of its table point at the very same bytes.
  if (left.data === right.data && start === right.starts[j] && end === right.ends[j]) return true;
  return compareBytes(left.data, start, end, right.data, right.starts[j], right.ends[j]) === 0;
}

/** Whether each row has the text of its group. `ofGroups` has a row for every group, the new ones last. */
export function textFollows(ofRows: Column, grouping: Grouping, ofGroups: Column): boolean {
  const [own, kept] = [flatten(ofRows) as BytesColumn, flatten(ofGroups) as BytesColumn];
  const { groups, firstRows } = grouping;
  const known = kept.length - firstRows.length;
  for (let row = 0; row < groups.length; row++) {
    const group = groups[row];
    const isFirst = group >= known && firstRows[group - known] === row;
    if (!isFirst && !isSameText(own, row, kept, group)) return false;
  }
  return true;
}
