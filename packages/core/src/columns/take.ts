import { claimHeap, HEAP_BYTES } from './claims.js';
import {
  bigIntColumn,
  bytesColumn,
  dictionaryColumn,
  mapColumns,
  nestedColumn,
  numberColumn,
  type Batch,
  type Column,
  type FlatColumn,
} from './column.js';
import { RowLoop } from './row-loop.js';
import { allocate, allocateLike, type StoredArray } from './scratch.js';

export function gather<Values extends StoredArray>(values: Values, rows: Int32Array): Values {
  const taken = allocateLike(values, rows.length);
  const loop = new RowLoop();
  loop.line(`${loop.at(taken)} = ${loop.at(values, loop.at(rows))};`).run(rows.length);
  return taken;
}

function takeObjects<Value>(values: readonly Value[], rows: Int32Array): Value[] {
  claimHeap(rows.length * HEAP_BYTES.slot);
  return Array.from(rows, (row) => values[row]);
}

export function takeFlat(column: FlatColumn, rows: Int32Array): FlatColumn {
  const valid = column.valid && gather(column.valid, rows);
  switch (column.kind) {
    case 'number':
      return numberColumn(gather(column.values, rows), valid, column.isApproximate);
    case 'bigint': {
      const { values } = column;
      const isTyped = ArrayBuffer.isView(values);
      return bigIntColumn(isTyped ? gather(values, rows) : takeObjects(values, rows), valid);
    }
    case 'bytes': {
      const { data, starts, ends } = column;
      return bytesColumn(data, gather(starts, rows), gather(ends, rows), valid);
    }
    case 'nested':
      return nestedColumn(takeObjects(column.values, rows), valid);
  }
}

/** The given rows, in the given order. */
export function take(column: Column, rows: Int32Array): Column {
  return column.kind === 'dictionary'
    ? dictionaryColumn(gather(column.codes, rows), column.entries)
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

/** The same for a batch, whose rows keep their variants. */
export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  const { variant } = batch;
  const shifted = (rows: Int32Array): Int32Array => rows.map((row) => row + start);
  return {
    ...mapColumns(batch, end - start, (column) => slice(column, start, end)),
    variant: variant && ((kind, rows) => variant(kind, shifted(rows))),
  };
}

/** The row numbers from `start` up to `end`. */
export function rowRange(start: number, end: number): Int32Array {
  const rows = allocate(Int32Array, end - start);
  for (let i = 0; i < rows.length; i++) rows[i] = start + i;
  return rows;
}

/** Each row `copies` times. If the rows were repeated already, `areRepeated` picks each of their copies. */
export function repeated(rows: Int32Array, copies: number, areRepeated = false): Int32Array {
  const all = new Int32Array(rows.length * copies);
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let copy = 0; copy < copies; copy++)
      all[at++] = areRepeated ? rows[i] * copies + copy : rows[i];
  }
  return all;
}
