import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { decode, encode } from '../src/wire.js';

const partsOf = (array) => [array.constructor.name, [...array]];

test('a view comes back with its values, in a buffer of its own', () => {
  const arrays = fc.oneof(fc.uint8Array(), fc.int32Array(), fc.float64Array(), fc.bigInt64Array());
  fc.assert(
    fc.property(fc.array(arrays), fc.nat(3), (whole, skipped) => {
      const views = whole.map((array) => array.subarray(skipped));
      const copies = decode<Uint8Array[]>(encode(views));
      expect(copies.map(partsOf)).toEqual(views.map(partsOf));
      for (const copy of copies) expect(copy.buffer.byteLength).toBe(copy.byteLength);
    }),
    { seed: 1 },
  );
});

test('an array that is used twice stays one array', () => {
  const counts = Int32Array.of(1, 2);
  const [first, second] = decode<Int32Array[]>(encode([counts, counts]));
  expect(first).toBe(second);
});

test("a table's large arrays are put in memory that threads share", () => {
  const table = [new Int32Array(new SharedArrayBuffer(8192)), new Int32Array(2)];
  const copies = decode<Int32Array[]>(encode(table), { isForThreads: true });
  expect(copies.map(({ buffer }) => buffer.constructor.name)).toEqual([
    'SharedArrayBuffer',
    'ArrayBuffer',
  ]);
});
