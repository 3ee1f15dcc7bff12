import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { columnOf, Frame, INT64, take, toWhole, type Scalar } from '@ballpark/core';
import { columnNode } from '../src/binding/nodes.js';
import { EXACT } from '../src/codegen/expression-loop.js';
import { denseKeysOf } from '../src/joins/dense-keys.js';
import { buildIndex, pairsOf } from '../src/joins/join-index.js';
import { findHits } from '../src/joins/key-set.js';
import { pack, packingFor, unpack } from '../src/kernels/key-packing.js';
import { findKeys, KeyTable } from '../src/kernels/key-table.js';
import { randomColumns, SETTINGS } from './random-columns.js';

const range = (start: number, end: number): Int32Array =>
  Int32Array.from({ length: end - start }, (_, i) => start + i);

function numbered(ids: Map<string, number>, key: string): number {
  if (!ids.has(key)) ids.set(key, ids.size);
  return ids.get(key) as number;
}

test('a table filled in batches numbers and finds keys as a Map does', () => {
  const property = fc.property(randomColumns, fc.integer({ min: 1, max: 40 }), (keys, step) => {
    const { length } = keys[0].values;
    const keyAt = (row: number): string => keys.map(({ values }) => String(values[row])).join('|');
    const [table, ids] = [new KeyTable(keys.map(({ type }) => type)), new Map<string, number>()];
    for (let start = 0; start < Math.min(length, 6 * step); start += step) {
      const rows = range(start, Math.min(length, start + step));
      const { groups } = table.insert(
        keys.map(({ column }) => take(column, rows)),
        rows.length,
      );
      expect([...groups]).toEqual([...rows].map((row) => numbered(ids, keyAt(row))));
      const found = findKeys(
        table.freeze(),
        keys.map(({ column }) => column),
        length,
      );
      expect([...found]).toEqual([...range(0, length)].map((row) => ids.get(keyAt(row)) ?? -1));
    }
  });
  fc.assert(property, SETTINGS);
});

test('keys keep their numbers while their range drifts across every width', () => {
  const [table, ids] = [new KeyTable([INT64, INT64]), new Map<string, number>()];
  const rows: Scalar[][] = [];
  for (let bits = 0n; bits < 63n; bits++) {
    const edge = 2n ** bits;
    rows.push([edge, 0n].map(toWhole), [edge - 1n, -edge].map(toWhole));
    if (bits === 40n) rows.push([null, 0]);
    const columns = [0, 1].map((c) =>
      columnOf(
        INT64,
        rows.map((row) => row[c]),
      ),
    );
    const expected = rows.map((row) => numbered(ids, row.map(String).join()));
    expect([...table.insert(columns, rows.length).groups]).toEqual(expected);
  }
});

test('small ranges share a word, and a value outside its range is a misfit', () => {
  const lanes = [Int32Array.of(-3, 4), 7, Int32Array.of(2 ** 31 - 2, 2 ** 31 - 1)];
  const packing = packingFor(lanes);
  const { words, misfits } = pack(lanes, packing, 2);
  expect([packing.width, misfits]).toEqual([1, undefined]);
  expect(unpack(words, packing, 2)).toEqual(lanes);
  const strays = pack([Int32Array.of(5, 4), 7, lanes[2]], packing, 2);
  expect(Array.from(strays.misfits ?? [], Boolean)).toEqual([true, false]);
});

test('keys are dense only if their range is small', () => {
  expect(denseKeysOf(Int32Array.of(-5, 40, -5))).toMatchObject({ least: -5, span: 46, count: 2 });
  expect(denseKeysOf(Int32Array.of(-(2 ** 31), 2 ** 31 - 1))).toBeUndefined();
});

test('an index of dense or spread keys pairs rows as nested loops do', () => {
  const offsets = fc.array(fc.option(fc.integer({ min: -70, max: 70 })), {
    maxLength: 80,
    size: 'max',
  });
  const bases = fc.constantFrom(0n, 2n ** 31n, -(2n ** 32n), 2n ** 53n - 60n, 60n - 2n ** 53n);
  const key = [columnNode({ name: 'k', type: INT64 })];
  const frameWith = (values: Scalar[]): Frame =>
    Frame.of({ length: values.length, columns: new Map([['k', columnOf(INT64, values)]]) });
  const property = fc.property(
    offsets,
    offsets,
    bases,
    fc.constantFrom(1n, 10n ** 7n),
    (ofLeft, ofRight, base, gap) => {
      const [left, right] = [ofLeft, ofRight].map((side) =>
        side.map((offset) => (offset === null ? null : toWhole(base + BigInt(offset) * gap))),
      );
      const index = buildIndex(frameWith(right), key, EXACT);
      const runs = [...pairsOf(index, findHits(index.keys, frameWith(left), key, EXACT), 16)];
      expect(runs.flatMap((run) => Array.from(run.left, (row, i) => [row, run.right[i]]))).toEqual(
        left.flatMap((a, i) => right.flatMap((b, j) => (a !== null && a === b ? [[i, j]] : []))),
      );
    },
  );
  fc.assert(property, SETTINGS);
});
