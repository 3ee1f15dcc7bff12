import { allocate, takeFlat, type FlatColumn } from '@ballpark/core';

export function countOnes(flags: Int32Array): number {
  let count = 0;
  for (let i = 0; i < flags.length; i++) count += flags[i];
  return count;
}

export function spreadCodes(codes: Int32Array, present: Int32Array, nullCode: number): Int32Array {
  const spread = allocate(Int32Array, present.length);
  for (let row = 0, next = 0; row < present.length; row++) {
    spread[row] = present[row] === 1 ? codes[next++] : nullCode;
  }
  return spread;
}

/** Puts nulls between the values. A null row holds some other row's number, or no text. */
export function spreadValues(values: FlatColumn, present: Int32Array): FlatColumn {
  const rows = allocate(Int32Array, present.length);
  for (let row = 0, next = 0; row < present.length; next += present[row++])
    rows[row] = next * present[row];
  const valid = allocate(Uint8Array, present.length);
  valid.set(present);
  const column = takeFlat(values, rows);
  if (column.kind === 'bytes') {
    for (let row = 0; row < valid.length; row++)
      if (valid[row] === 0) column.ends[row] = column.starts[row];
  }
  return { ...column, valid };
}
