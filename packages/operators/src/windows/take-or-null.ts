import { flatten, take, type Column } from '@ballpark/core';

export const NO_ROW = -1;

/** The given rows, with a null for each `NO_ROW`. */
export function takeOrNull(column: Column, rows: Int32Array): Column {
  if (!rows.includes(NO_ROW)) return take(column, rows);
  const [existing, valid] = [new Int32Array(rows.length), new Uint8Array(rows.length)];
  for (let i = 0; i < rows.length; i++) {
    existing[i] = Math.max(0, rows[i]);
    valid[i] = rows[i] === NO_ROW ? 0 : 1;
  }
  const taken = flatten(take(column, existing));
  if (taken.valid) for (let i = 0; i < valid.length; i++) valid[i] &= taken.valid[i];
  return { ...taken, valid };
}
