import { aggregate, col, rowCount } from 'ballpark';
import type { Operator } from '../support/queries.js';
import type { Row, Workspace } from '../sources/support.js';

export type Key = number | string | null;
export type Layout = readonly (readonly Key[])[];

export const perKey: Operator = aggregate(
  { total: col('v').sum(), n: rowCount(), kinds: col('v').countDistinct() },
  { by: ['k'] },
);

export function rowsIn(layout: Layout): { k: Key; v: number }[] {
  return layout.flat().map((k, i) => ({ k, v: (i * i) % 7 }));
}

export function expectedPerKey(layout: Layout): Row[] {
  const rows = rowsIn(layout);
  return [...new Set(layout.flat())].map((k) => {
    const values = rows.filter((row) => Object.is(row.k, k)).map(({ v }) => v);
    const total = values.reduce((a, b) => a + b);
    return { k, total, n: values.length, kinds: new Set(values).size };
  });
}

/** A row group for each partition, which must be equally long. */
export function fileOf(workspace: Workspace, name: string, layout: Layout): string {
  const rows = rowsIn(layout);
  const type = rows.some(({ k }) => typeof k === 'string') ? 'STRING' : 'INT32';
  return workspace.hyparquetFile(`${name}.parquet`, {
    rowGroupSize: layout[0].length,
    columnData: [
      { name: 'k', type, data: rows.map(({ k }) => k) },
      { name: 'v', type: 'INT32', data: rows.map(({ v }) => v) },
      { name: 'part', type: 'INT32', data: layout.flatMap((keys, i) => keys.map(() => i)) },
    ],
  });
}

// prettier-ignore
export const STRADDLING: Layout = [
  [1, 1, 2, 3], [3, 3, 4, 5], [6, 6, 7, 7], [7, 8, 9, 9], [9, 10, 11, 12], [13, 14, 15, 16],
];

// prettier-ignore
export const LONG_KEYS: Layout = [
  [1, 2, 2, 2], [2, 2, 2, 2], [2, 2, 2, 2], [2, 3, 4, 4], [4, 4, 4, 4], [5, 5, 5, 5],
];
