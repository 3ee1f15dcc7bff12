import { allocate, scalarAt, type ColumnView } from '@ballpark/core';
import { loadColumn } from '../codegen/column-access.js';
import { Loop } from '../codegen/loop.js';
import type { Grouping } from './key-table.js';

const ROWS_TRIED = 16;

function isPlainNumber({ column }: ColumnView): boolean {
  const flat = column.kind === 'dictionary' ? column.entries : column;
  return flat.kind === 'number' && !flat.valid;
}

function valueAt({ column, rows }: ColumnView, row: number): number {
  return scalarAt(column, rows ? rows[row] : row) as number;
}

function seemsToRise(view: ColumnView, length: number): boolean {
  const tried = (i: number): number => valueAt(view, Math.floor((i * (length - 1)) / ROWS_TRIED));
  for (let i = 0; i < ROWS_TRIED; i++) if (tried(i + 1) < tried(i)) return false;
  return tried(0) < tried(ROWS_TRIED);
}

/**
 * Groups one or more rows with no table, if one key never falls and the others change only with it.
 * That is usual where a file is sorted by the key.
 */
export function groupRuns(views: readonly ColumnView[], length: number): Grouping | undefined {
  const leader = views.every(isPlainNumber) && views.find((view) => seemsToRise(view, length));
  if (!leader) return undefined;
  const [groups, firstRows] = [allocate(Int32Array, length), allocate(Int32Array, length + 1)];
  const [loop, last] = [new Loop(), new Int32Array(1)];
  const withPrevious = (view: ColumnView): [value: string, previous: string] => [
    loadColumn(loop, view.column, loop.rowIn(view.rows)).code,
    loop.carry(Float64Array.of(valueAt(view, 0))),
  ];
  const [value, previous] = withPrevious(leader);
  const isNew = loop.define(`(${value} > ${previous}) | 0`);
  // A NaN fails this test too.
  loop.line(`if (!(${value} >= ${previous})) return false; ${previous} = ${value};`);
  for (const [own, before] of views.filter((view) => view !== leader).map(withPrevious))
    loop.line(`if ((${own} !== ${before}) > ${isNew}) return false; ${before} = ${own};`);
  const group = loop.carry(last);
  firstRows[0] = 0;
  // Every row is written as the next group's first, and stays only if it is one. That needs no branch.
  loop.line(`${loop.at(firstRows, `(${group} + 1)`)} = i;`);
  loop.line(`${loop.at(groups)} = ${group} = (${group} + ${isNew}) | 0;`);
  return loop.run(length) ? { groups, firstRows: firstRows.subarray(0, last[0] + 1) } : undefined;
}
