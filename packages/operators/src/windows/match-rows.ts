import type { Column, DataType } from '@ballpark/core';
import { KeyTable } from '../kernels/key-table.js';
import { NO_ROW } from './take-or-null.js';

export interface KeyedRows {
  readonly length: number;
  readonly keys: readonly Column[];
}

/** For each wanted row, the first known one with the same keys, or `NO_ROW`. Nulls match. */
export function matchRows(
  known: KeyedRows,
  wanted: KeyedRows,
  types: readonly DataType[],
): Int32Array {
  if (types.length === 0) return new Int32Array(wanted.length).fill(known.length > 0 ? 0 : NO_ROW);
  const table = new KeyTable(types);
  const { firstRows } = table.insert(known.keys, known.length);
  const { groups } = table.insert(wanted.keys, wanted.length);
  for (let i = 0; i < groups.length; i++)
    groups[i] = groups[i] < firstRows.length ? firstRows[groups[i]] : NO_ROW;
  return groups;
}
