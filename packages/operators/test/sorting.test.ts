import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import {
  columnOf,
  Frame,
  INT32,
  numberColumn,
  rowRange,
  scalarsOf,
  type BoundSortKey,
  type Scalar,
} from '@ballpark/core';
import { EXACT } from '../src/codegen/expression-loop.js';
import { sortRows, type SortColumn } from '../src/kernels/sort-rows.js';
import { topCandidates } from '../src/kernels/top-candidates.js';
import { sort } from '../src/steps/sort.js';
import { randomColumns, SETTINGS, type RandomColumn } from './random-columns.js';

type Key = RandomColumn & SortColumn;

const order = fc.record({ descending: fc.boolean(), nullsFirst: fc.boolean() });
const randomKeys = fc
  .tuple(randomColumns, fc.tuple(order, order, order))
  .map(([columns, orders]) => columns.map((column, i): Key => ({ ...column, ...orders[i] })));

function compareValues(a: NonNullable<Scalar>, b: NonNullable<Scalar>): number {
  if (ArrayBuffer.isView(a) && ArrayBuffer.isView(b)) return Buffer.compare(a, b);
  return Number(Number.isNaN(a)) - Number(Number.isNaN(b)) || Number(a > b) - Number(a < b);
}

function plainSort(keys: readonly Key[]): number[] {
  const compare = ({ values, descending, nullsFirst }: Key, i: number, j: number): number => {
    const [a, b] = [values[i], values[j]];
    if (a !== null && b !== null) return compareValues(a, b) * (descending ? -1 : 1);
    return (Number(a === null) - Number(b === null)) * (nullsFirst ? -1 : 1);
  };
  return [...keys[0].values.keys()].sort((i, j) =>
    keys.reduce((result, key) => result || compare(key, i, j), 0),
  );
}

test('the radix sort equals a stable sort by comparison', () => {
  const property = fc.property(randomKeys, (keys) => {
    expect([...sortRows(keys, keys[0].values.length)]).toEqual(plainSort(keys));
  });
  fc.assert(property, SETTINGS);
});

test('the candidates for a top-k hold its rows, in their own order', () => {
  let narrowed = 0;
  const property = fc.property(randomKeys, fc.integer({ min: 1, max: 6 }), (keys, count) => {
    const found = topCandidates(keys[0], count);
    const parts = found ? [[...found.ahead], [...found.tied]] : [[...keys[0].values.keys()]];
    if (parts.flat().length < keys[0].values.length) narrowed++;
    expect(parts.flat()).toEqual(expect.arrayContaining(plainSort(keys).slice(0, count)));
    for (const rows of parts) expect(rows).toEqual([...rows].sort((a, b) => a - b));
  });
  fc.assert(property, SETTINGS);
  expect(narrowed).toBeGreaterThan(0);
});

test('a top-k equals the start of a stable sort, however often its first keys tie', () => {
  const ties = fc.array(fc.integer({ min: 1, max: 4 }), { maxLength: 2 });
  const property = fc.property(randomKeys, ties, fc.nat(4), (given, sizes, count) => {
    const { length } = given[0].values;
    const tying = sizes.map((size): Key => {
      const values = Array.from({ length }, (_, row) => (row === 7 ? -1 : row % size));
      const column = columnOf(INT32, values);
      return { type: INT32, values, column, descending: size === 3, nullsFirst: false };
    });
    const all = [...tying, ...given];
    const columns = new Map(all.map(({ column }, i) => [String(i), column]));
    columns.set('row', numberColumn(rowRange(0, length)));
    const keys = all.map(({ type, descending, nullsFirst }, i): BoundSortKey => {
      return { expr: { kind: 'column', name: String(i), type }, descending, nullsFirst };
    });
    const top = sort(Frame.of({ length, columns }), { kind: 'sort', keys, count }, EXACT);
    expect(scalarsOf(top.column('row'))).toEqual(plainSort(all).slice(0, count));
  });
  fc.assert(property, SETTINGS);
});
