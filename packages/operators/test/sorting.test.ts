import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import type { Scalar } from '@ballpark/core';
import { sortRows, type SortColumn } from '../src/kernels/sort-rows.js';
import { topCandidates } from '../src/kernels/top-candidates.js';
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
    const candidates = [...(topCandidates(keys[0], count) ?? keys[0].values.keys())];
    if (candidates.length < keys[0].values.length) narrowed++;
    expect(candidates).toEqual(expect.arrayContaining(plainSort(keys).slice(0, count)));
    expect(candidates).toEqual([...candidates].sort((a, b) => a - b));
  });
  fc.assert(property, SETTINGS);
  expect(narrowed).toBeGreaterThan(0);
});
