import {
  bigIntColumn,
  bytesColumn,
  dictionaryColumn,
  nestedColumn,
  numberColumn,
  type Column,
  type FlatColumn,
  type NumberArray,
} from './column.js';
import { allocate } from './scratch.js';

// A loop for each array type keeps each of them monomorphic, and twice as fast.
function takeUint8(values: Uint8Array, rows: Int32Array): Uint8Array {
  const taken = allocate(Uint8Array, rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

export function takeInt32(values: Int32Array, rows: Int32Array): Int32Array {
  const taken = allocate(Int32Array, rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

function takeFloat64(values: Float64Array, rows: Int32Array): Float64Array {
  const taken = allocate(Float64Array, rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

function takeInt64(values: BigInt64Array, rows: Int32Array): BigInt64Array {
  const taken = allocate(BigInt64Array, rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}

function takeNumbers(values: NumberArray, rows: Int32Array): NumberArray {
  if (values.BYTES_PER_ELEMENT === 1) return takeUint8(values as Uint8Array, rows);
  if (values.BYTES_PER_ELEMENT === 4) return takeInt32(values as Int32Array, rows);
  return takeFloat64(values as Float64Array, rows);
}

function takeObjects<Value>(values: readonly Value[], rows: Int32Array): Value[] {
  return Array.from(rows, (row) => values[row]);
}

export function takeFlat(column: FlatColumn, rows: Int32Array): FlatColumn {
  const valid = column.valid && takeUint8(column.valid, rows);
  switch (column.kind) {
    case 'number':
      return numberColumn(takeNumbers(column.values, rows), valid, column.isApproximate);
    case 'bigint': {
      const { values } = column;
      const isTyped = ArrayBuffer.isView(values);
      return bigIntColumn(isTyped ? takeInt64(values, rows) : takeObjects(values, rows), valid);
    }
    case 'bytes': {
      const { data, starts, ends } = column;
      return bytesColumn(data, takeInt32(starts, rows), takeInt32(ends, rows), valid);
    }
    case 'nested':
      return nestedColumn(takeObjects(column.values, rows), valid);
  }
}

/** The given rows, in the given order. */
export function take(column: Column, rows: Int32Array): Column {
  return column.kind === 'dictionary'
    ? dictionaryColumn(takeInt32(column.codes, rows), column.entries)
    : takeFlat(column, rows);
}

export function flatten(column: Column): FlatColumn {
  return column.kind === 'dictionary' ? takeFlat(column.entries, column.codes) : column;
}

/** A range of rows that shares the column's memory. */
export function slice(column: Column, start: number, end: number): Column {
  if (start === 0 && end === column.length) return column;
  if (column.kind === 'dictionary') {
    return dictionaryColumn(column.codes.subarray(start, end), column.entries);
  }
  const valid = column.valid?.subarray(start, end);
  switch (column.kind) {
    case 'number':
      return numberColumn(column.values.subarray(start, end), valid, column.isApproximate);
    case 'bigint': {
      const { values } = column;
      const isTyped = ArrayBuffer.isView(values);
      return bigIntColumn(isTyped ? values.subarray(start, end) : values.slice(start, end), valid);
    }
    case 'bytes': {
      const { data, starts, ends } = column;
      return bytesColumn(data, starts.subarray(start, end), ends.subarray(start, end), valid);
    }
    case 'nested':
      return nestedColumn(column.values.slice(start, end), valid);
  }
}

/** The row numbers from `start` up to `end`. */
export function rowRange(start: number, end: number): Int32Array {
  const rows = allocate(Int32Array, end - start);
  for (let i = 0; i < rows.length; i++) rows[i] = start + i;
  return rows;
}
