// Arrays in scratch memory take the WebAssembly path, and those on the heap the plain one.
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import {
  allocate,
  BOOLEAN,
  columnOf,
  concatFlat,
  dictionaryColumn,
  encodeUtf8,
  flatten,
  Frame,
  inScratch,
  INT64,
  numberColumn,
  STRING,
  withScratch,
  type BytesColumn,
} from '@ballpark/core';
import { callNode, columnNode, literalNode } from '../src/binding/nodes.js';
import { EXACT } from '../src/codegen/expression-loop.js';
import { denseKeysOf, type DenseKeys } from '../src/joins/dense-keys.js';
import { rowsWithKeys } from '../src/joins/dense-probe.js';
import { buildIndex, pairsOf } from '../src/joins/join-index.js';
import { findHits } from '../src/joins/key-set.js';
import { boundsOf, isAscending } from '../src/kernels/bounds.js';
import { LikePattern } from '../src/kernels/like.js';
import { rowsWhere } from '../src/steps/filter.js';
import { SETTINGS } from './random-columns.js';

const manyOf = <Value>(value: fc.Arbitrary<Value>, minLength = 0) =>
  fc.array(value, { minLength, maxLength: 200, size: 'max' });
const placesOf = <Value>(values: Value[], passes: (value: Value) => boolean) =>
  values.flatMap((value, i) => (passes(value) ? [i] : []));

function onBothPaths(check: () => void) {
  check();
  withScratch(check);
}

test('bounds are the least and the greatest', () => {
  const property = fc.property(manyOf(fc.integer(), 1), (values) =>
    onBothPaths(() =>
      expect(boundsOf(inScratch(Int32Array.from(values)))).toEqual([
        Math.min(...values),
        Math.max(...values),
      ]),
    ),
  );
  fc.assert(property, SETTINGS);
});

test('a single step down is noticed wherever it is', () => {
  const property = fc.property(
    manyOf(fc.integer({ min: -9, max: 9 })),
    fc.nat(300),
    (given, dip) => {
      const values = given.toSorted((a, b) => a - b).map((value, i) => (i === dip ? -10 : value));
      const expected = dip === 0 || dip >= values.length;
      onBothPaths(() => expect(isAscending(inScratch(Int32Array.from(values)))).toBe(expected));
    },
  );
  fc.assert(property, SETTINGS);
});

test('dense keys are marked alike on both paths', () => {
  const property = fc.property(manyOf(fc.integer({ min: -300, max: 300 })), (keys) => {
    const plain = denseKeysOf(Int32Array.from(keys));
    withScratch(() => expect(denseKeysOf(inScratch(Int32Array.from(keys)))).toEqual(plain));
  });
  fc.assert(property, SETTINGS);
});

test('dense keys are found as in a Set, also where a difference wraps around', () => {
  const offset = fc.integer({ min: -100, max: 100 });
  const base = fc.constantFrom(0, 2 ** 31 - 101, 100 - 2 ** 31, 2 ** 31, -(2 ** 31), 2 ** 32);
  const property = fc.property(
    manyOf(offset),
    manyOf(fc.tuple(base, offset)),
    base,
    (offsets, pairs, least) => {
      const keys = offsets.map((each) => least + each);
      const values = pairs.map(([from, by]) => (from + by) | 0);
      onBothPaths(() => {
        const dense = denseKeysOf(Float64Array.from(keys)) as DenseKeys;
        expect([...rowsWithKeys(dense, Int32Array.from(values))]).toEqual(
          placesOf(values, (value) => keys.includes(value)),
        );
      });
    },
  );
  fc.assert(property, SETTINGS);
});

test('a few keys are found among sorted or narrow values, however long their runs', () => {
  const base = fc.constantFrom(0, 2 ** 31 - 41, -(2 ** 31));
  const stray = fc.constantFrom([], [1e6], [-1e6]);
  const values = fc.oneof(manyOf(fc.nat(40)), manyOf(fc.constantFrom(0, 7, 8, 40)));
  const property = fc.property(
    fc.array(fc.nat(40), { maxLength: 5 }),
    stray,
    values,
    base,
    fc.boolean(),
    (few, far, offsets, least, isSorted) => {
      const keys = [...few, ...far].map((each) => least + each);
      const probes = (isSorted ? offsets.toSorted((a, b) => a - b) : offsets).map(
        (each) => least + each,
      );
      withScratch(() => {
        const dense = denseKeysOf(Float64Array.from(keys)) as DenseKeys;
        expect([...rowsWithKeys(dense, Int32Array.from(probes))]).toEqual(
          placesOf(probes, (value) => keys.includes(value)),
        );
      });
    },
  );
  fc.assert(property, { ...SETTINGS, numRuns: 1000 });
});

test('a filter on a dictionary keeps the rows whose entry passes', () => {
  const entries = [5, null, 1, 9, 3];
  const condition = callNode(
    'lt',
    [columnNode({ name: 'x', type: INT64 }), literalNode(4, INT64)],
    BOOLEAN,
  );
  const property = fc.property(manyOf(fc.nat(entries.length - 1)), (codes) =>
    onBothPaths(() => {
      const column = dictionaryColumn(
        inScratch(Int32Array.from(codes)),
        flatten(columnOf(INT64, entries)),
      );
      const frame = Frame.of({ length: codes.length, columns: new Map([['x', column]]) });
      expect([...rowsWhere(frame, condition, EXACT)]).toEqual(
        placesOf(codes, (code) => (entries[code] ?? 4) < 4),
      );
    }),
  );
  fc.assert(property, SETTINGS);
});

test('a join on two keys pairs rows as nested loops do, screened or not, sorted or not', () => {
  const row = fc.tuple(fc.nat(6), fc.nat(6));
  const keys = ['a', 'b'].map((name) => columnNode({ name, type: INT64 }));
  const gaps = fc.tuple(fc.constantFrom(1, 9), fc.constantFrom(1, 20, 1e8));
  const property = fc.property(
    manyOf(row),
    fc.array(row),
    gaps,
    fc.boolean(),
    (left, unsorted, gap, isSorted) => {
      const right = isSorted ? unsorted.toSorted() : unsorted;
      const frameOf = (rows: number[][]) =>
        Frame.of({
          length: rows.length,
          columns: new Map(
            ['a', 'b'].map((name, i) => [
              name,
              numberColumn(Int32Array.from(rows, (each) => each[i] * gap[i])),
            ]),
          ),
        });
      onBothPaths(() => {
        const index = buildIndex(frameOf(right), keys, EXACT);
        const runs = [...pairsOf(index, findHits(index.keys, frameOf(left), keys, EXACT), 16)];
        expect(
          runs.flatMap((run) => Array.from(run.left, (each, i) => [each, run.right[i]])),
        ).toEqual(
          left.flatMap((a, i) => placesOf(right, (b) => a.join() === b.join()).map((j) => [i, j])),
        );
      });
    },
  );
  fc.assert(property, SETTINGS);
});

test('runs that take in nearly all rows do not spill into the array after them', () => {
  const keys = [0, 1, 100];
  for (let length = 32; length <= 64; length++) {
    for (let last = 2; last < 100; last++) {
      const probes = [...new Array<number>(length - 4).fill(0), 1, 1, 1, last];
      withScratch(() => {
        const dense = denseKeysOf(Int32Array.from(keys)) as DenseKeys;
        expect(rowsWithKeys(dense, inScratch(Int32Array.from(probes)))).toHaveLength(length - 1);
      });
    }
  }
});

/** Leaves about so many bytes, so that later arrays go on the heap. */
function fillScratch(room: number): void {
  const { byteOffset, buffer } = allocate(Uint8Array, 1);
  allocate(Uint8Array, buffer.byteLength - byteOffset - 128 - room);
}

test('keys and texts are found wherever scratch memory runs out', () => {
  const sorted = Array.from({ length: 96 }, (_, i) => i >> 3);
  const texts = sorted.map((value) => encodeUtf8(`é${value}é`));
  const pattern = new LikePattern('%1%é%', '!');
  for (let room = 0; room < 2048; room += 64) {
    for (const probes of [sorted, sorted.toReversed()]) {
      withScratch(() => {
        const keys = inScratch(Int32Array.of(9, 2, 5, 2, 700));
        fillScratch(room);
        expect([...rowsWithKeys(denseKeysOf(keys) as DenseKeys, Int32Array.from(probes))]).toEqual(
          placesOf(probes, (value) => keys.includes(value)),
        );
      });
    }
    withScratch(() => {
      const column = concatFlat([columnOf(STRING, texts)]) as BytesColumn;
      fillScratch(room);
      const cursors = pattern.screen(column, undefined) as Int32Array;
      for (const row of placesOf(sorted, (value) => String(value).includes('1')))
        expect(cursors[row]).toBeGreaterThanOrEqual(0);
    });
  }
});
