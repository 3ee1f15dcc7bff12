import fc from 'fast-check';
import {
  columnOf,
  dictionaryColumn,
  encodeUtf8,
  FLOAT64,
  INT128,
  INT32,
  INT64,
  STRING,
  toWhole,
  type Column,
  type DataType,
  type Scalar,
} from '@ballpark/core';

export const SETTINGS = {
  seed: Number(process.env.PROPERTY_SEED ?? 1),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 150),
};

export interface RandomColumn {
  readonly type: DataType;
  readonly column: Column;
  readonly values: readonly Scalar[];
}

const wholes = (bits: bigint): fc.Arbitrary<Scalar> =>
  fc.bigInt(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n).map(toWhole);

const KINDS: readonly [DataType, fc.Arbitrary<Scalar>][] = [
  [INT32, fc.integer({ min: -3, max: 20 })],
  [INT32, fc.integer()],
  [INT64, fc.maxSafeInteger()],
  [INT64, fc.integer({ min: 2 ** 40, max: 2 ** 40 + 9 })],
  [INT64, wholes(64n)],
  [INT128, fc.oneof(wholes(128n), wholes(65n), wholes(3n))],
  [FLOAT64, fc.oneof(fc.double(), fc.constantFrom(0, -0, NaN, Infinity, -Infinity))],
  [
    STRING,
    fc
      .string({ unit: fc.constantFrom('a', 'aaaaaa', '\0', 'é', '😀'), maxLength: 4 })
      .map(encodeUtf8),
  ],
];

function randomColumn(length: number): fc.Arbitrary<RandomColumn> {
  const picks = fc.array(fc.nat(99), { minLength: length, maxLength: length });
  return fc.constantFrom(...KINDS).chain(([type, value]) =>
    fc
      .tuple(
        fc.array(fc.option(value, { freq: 10 }), { minLength: 1, maxLength: 30, size: 'max' }),
        picks,
        fc.boolean(),
      )
      .map(([pool, picked, isDictionary]) => {
        const codes = Int32Array.from(picked, (pick) => pick % pool.length);
        const values = Array.from(codes, (code) => pool[code]);
        const column = isDictionary
          ? dictionaryColumn(codes, columnOf(type, pool))
          : columnOf(type, values);
        return { type, column, values };
      }),
  );
}

/** One to three columns of one length, in every form of storage. */
export const randomColumns: fc.Arbitrary<RandomColumn[]> = fc
  .constantFrom(0, 1, 10, 100, 300)
  .chain((length) => fc.array(randomColumn(length), { minLength: 1, maxLength: 3 }));
