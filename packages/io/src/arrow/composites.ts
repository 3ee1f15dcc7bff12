// Columns that Arrow keeps as offsets into other values, or as several arrays side by side.
import {
  allocate,
  bytesColumn,
  columnOf,
  concatFlat,
  flatten,
  nestedColumn,
  ownScalarsOf,
  type Column,
  type DataType,
  type FlatColumn,
  type Scalar,
} from '@ballpark/core';
import { integerColumn } from './values.js';

/** Where each row's bytes or items start, and where the last row's end. They never fall. */
export type Offsets = Int32Array | Float64Array;

export function checkedOffsets(bytes: Uint8Array, width: number): Offsets {
  const column = integerColumn(bytes, width, true);
  const offsets = column.kind === 'number' ? (column.values as Offsets) : Int32Array.of(-1);
  let isRising = offsets[0] >= 0;
  for (let i = 1; i < offsets.length; i++) if (offsets[i] < offsets[i - 1]) isRising = false;
  if (!isRising) throw new Error('a value ends before it starts');
  return offsets;
}

export function evenOffsets(start: number, end: number, step: number): Offsets {
  const offsets = new Float64Array(end - start + 1);
  for (let i = 0; i < offsets.length; i++) offsets[i] = (start + i) * step;
  return offsets;
}

/** `data` starts at the first offset. */
export function spansColumn(data: Uint8Array, offsets: Offsets, valid?: Uint8Array): FlatColumn {
  const [first] = offsets;
  const own = allocate(Int32Array, offsets.length);
  for (let i = 0; i < own.length; i++) own[i] = offsets[i] - first;
  return bytesColumn(data, own.subarray(0, -1), own.subarray(1), valid);
}

function rowsOf(
  length: number,
  valid: Uint8Array | undefined,
  at: (row: number) => Scalar,
): Column {
  return nestedColumn(
    Array.from({ length }, (_, row) => (valid?.[row] === 0 ? null : at(row))),
    valid,
  );
}

/** Lists or maps. `items` starts at the first offset. */
export function listColumn(items: Column, offsets: Offsets, valid?: Uint8Array): Column {
  const [values, [first]] = [ownScalarsOf(items), offsets];
  return rowsOf(offsets.length - 1, valid, (row) =>
    values.slice(offsets[row] - first, offsets[row + 1] - first),
  );
}

export function structColumn(
  members: readonly Column[],
  length: number,
  valid?: Uint8Array,
): Column {
  const values = members.map(ownScalarsOf);
  return rowsOf(length, valid, (row) => values.map((member) => member[row]));
}

/** A dictionary's entries, followed by a null for the rows that have none. */
export function entriesAndNull(parts: readonly Column[], type: DataType): FlatColumn {
  return concatFlat([...parts.map(flatten), columnOf(type, [null])]);
}
