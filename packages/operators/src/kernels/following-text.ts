// Text often follows from another key, as a name does from an id. So it is only compared with its
// group's, and is not hashed until that once fails.

import {
  dataViewOf,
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

/** Compares four bytes at a time. */
function isSameSpan(
  left: DataView,
  at: number,
  right: DataView,
  from: number,
  size: number,
): boolean {
  let i = 0;
  for (; i + 4 <= size; i += 4)
    if (left.getInt32(at + i, true) !== right.getInt32(from + i, true)) return false;
  for (; i < size; i++) if (left.getUint8(at + i) !== right.getUint8(from + i)) return false;
  return true;
}

/** Whether each row has the text of its group. `ofGroups` has a row for every group, the new ones last. */
export function textFollows(ofRows: Column, grouping: Grouping, ofGroups: Column): boolean {
  const [own, kept] = [flatten(ofRows) as BytesColumn, flatten(ofGroups) as BytesColumn];
  const { groups, firstRows } = grouping;
  const [ownWords, keptWords] = [own.data, kept.data].map(dataViewOf);
  const known = kept.length - firstRows.length;
  for (let row = 0; row < groups.length; row++) {
    const group = groups[row];
    if (group >= known && firstRows[group - known] === row) continue;
    const isNull = own.valid?.[row] === 0;
    if (isNull !== (kept.valid?.[group] === 0)) return false;
    if (isNull) continue;
    const at = own.starts[row];
    const from = kept.starts[group];
    const size = own.ends[row] - at;
    if (size !== kept.ends[group] - from) return false;
    // Rows that a join took from one row of its table point at the very same bytes.
    const isShared = own.data === kept.data && at === from;
    if (!isShared && !isSameSpan(ownWords, at, keptWords, from, size)) return false;
  }
  return true;
}
