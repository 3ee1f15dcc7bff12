import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { dictionaryColumn, numberColumn, type Column, type Scalar } from '../src/columns/column.js';
import { concat } from '../src/columns/concat.js';
import { buffersOf, copyColumn } from '../src/columns/copy.js';
import { Frame, LazyColumn } from '../src/columns/frame.js';
import { columnOf, ownScalarsOf, roundEstimates, scalarsOf } from '../src/columns/scalars.js';
import {
  allocate,
  Arena,
  scratchBuffer,
  withFetchArena,
  withScratch,
} from '../src/columns/scratch.js';
import { slice, take } from '../src/columns/take.js';
import { BINARY, FLOAT64, INT128, INT64, type DataType } from '../src/types/data-type.js';
import { toWhole } from '../src/values/numbers.js';

interface Sample {
  readonly column: Column;
  readonly values: Scalar[];
}

const RUNS = { seed: 1, numRuns: 100 };
const wholes = (bits: bigint): fc.Arbitrary<Scalar> =>
  fc.bigInt(-(2n ** bits), 2n ** bits).map(toWhole);
const bytes = fc.uint8Array({ maxLength: 70, size: 'max' });

/** The values of one column come from one of these, so that columns differ in their storage. */
const KINDS: [string, DataType, fc.Arbitrary<Scalar>[]][] = [
  ['integers', INT128, [7n, 31n, 53n, 63n, 100n].map(wholes)],
  ['floats', FLOAT64, [fc.double()]],
  ['bytes', BINARY, [bytes]],
  ['lists', { kind: 'list', item: INT64 }, [fc.array(wholes(63n))]],
];

function picksFrom(length: number): fc.Arbitrary<number[]> {
  return length === 0 ? fc.constant([]) : fc.array(fc.nat(length - 1), { maxLength: 20 });
}

describe.each(KINDS)('columns of %s', (_, type, ranges) => {
  const samples: fc.Arbitrary<Sample> = fc
    .constantFrom(...ranges)
    .chain((range) => fc.array(fc.option(range)))
    .chain((values) => {
      const column = columnOf(type, values);
      const coded = picksFrom(values.length).map((codes) => ({
        column: dictionaryColumn(Int32Array.from(codes), column),
        values: codes.map((code) => values[code]),
      }));
      const sliced = {
        column: slice(column, Math.min(1, values.length), values.length),
        values: values.slice(1),
      };
      return fc.oneof(fc.constantFrom<Sample>({ column, values }, sliced), coded);
    });

  test('concat joins any mix of storage', () => {
    fc.assert(
      fc.property(
        fc.array(samples, { minLength: 1, maxLength: 4 }),
        fc.boolean(),
        (given, twice) => {
          const parts = twice ? [...given, ...given] : given;
          const joined = concat(parts.map(({ column }) => column));
          expect(scalarsOf(joined)).toEqual(parts.flatMap(({ values }) => values));
        },
      ),
      RUNS,
    );
  });

  test('a copy of rows taken in scratch memory outlasts that memory', () => {
    const cases = samples.chain((sample) =>
      fc.tuple(fc.constant(sample), picksFrom(sample.values.length)),
    );
    fc.assert(
      fc.property(cases, ([{ column, values }, rows]) => {
        const copy = withScratch(() =>
          copyColumn(take(concat([column, column]), Int32Array.from(rows))),
        );
        withScratch(() => allocate(Uint8Array, 1 << 16).fill(0xa5));
        expect(scalarsOf(copy)).toEqual(rows.map((row) => values[row]));
        const others = [scratchBuffer(), ...buffersOf(column)];
        expect(buffersOf(copy).some((buffer) => others.includes(buffer as ArrayBuffer))).toBe(
          false,
        );
      }),
      RUNS,
    );
  });
});

test('ownScalarsOf shares no bytes with the column', () => {
  const column = columnOf(BINARY, [Uint8Array.of(1), null]);
  const own = [column, dictionaryColumn(Int32Array.of(0, 1, 0), column)].map(ownScalarsOf);
  for (const buffer of buffersOf(column)) new Uint8Array(buffer).fill(0);
  expect(own.map((values) => values[0])).toEqual([Uint8Array.of(1), Uint8Array.of(1)]);
});

test('estimates are rounded away from zero, whatever a null row holds', () => {
  const estimates = numberColumn(Float64Array.of(-2.5, NaN, 2 ** 70), Uint8Array.of(1, 0, 1), true);
  expect(scalarsOf(roundEstimates(estimates))).toEqual([-3, null, 2n ** 70n]);
});

test('a frame traces rows back through filters, and makes a column once, when asked', () => {
  let made = 0;
  const lazy = LazyColumn.of(() => (made++, columnOf(INT64, [10, 11, 12, 13])));
  const frame = new Frame(4, new Map([['x', lazy]]));
  const narrowed = frame.take(Int32Array.of(3, 1, 0)).take(Int32Array.of(2, 0));
  expect(made).toBe(0);
  expect(scalarsOf(narrowed.column('x'))).toEqual([10, 13]);
  expect([frame.column('x').length, made]).toEqual([4, 1]);
});

describe('arenas', () => {
  test('a full one falls back on the heap', () => {
    const arena = new Arena(new ArrayBuffer(256));
    const isInside = [100, 100].map(
      (size) => arena.allocate(Uint8Array, size).buffer === arena.buffer,
    );
    expect(isInside).toEqual([true, false]);
  });

  test('scratch memory is given back after an error, and serves nothing outside a task', () => {
    const nextOffset = (): number => withScratch(() => allocate(Int32Array, 1).byteOffset);
    const before = nextOffset();
    const fail = (): never => {
      throw new Error(`after ${allocate(Int32Array, 1000).length}`);
    };
    expect(() => withScratch(fail)).toThrow('after 1000');
    expect(nextOffset()).toBe(before);
    expect(allocate(Int32Array, 1).buffer === scratchBuffer()).toBe(false);
  });

  test('tasks that overlap do not share the fetch area', async () => {
    const task = (value: number): Promise<number> =>
      withFetchArena(async (arena) => {
        const fetched = arena.allocate(Uint8Array, 1).fill(value);
        await Promise.resolve();
        return fetched[0];
      });
    expect(await Promise.all([task(1), task(2)])).toEqual([1, 2]);
  });
});
