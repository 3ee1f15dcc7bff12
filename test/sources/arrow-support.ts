import { fileURLToPath } from 'node:url';
import * as arrow from 'apache-arrow';

export function fixture(name: string): string {
  return fileURLToPath(new URL(`arrow-fixtures/${name}`, import.meta.url));
}

/** The files that hold the rows of `MIXED`. */
export const MIXED_FILES = [
  'pyarrow-lz4.feather',
  'pyarrow-zstd.arrows',
  'pyarrow-legacy.arrows',
  'polars.arrow',
  'polars-lz4.arrows',
];

export const MIXED = `SELECT CASE WHEN i % 5 < 4 THEN COLUMNS(* EXCLUDE i) END AS "\\0" FROM (
  SELECT i, i << 35 AS n, ((i - 9) / 4)::DECIMAL(12,2) AS d, i % 2 = 0 AS b, repeat('é', i) AS s,
    'v' || i % 3 AS c, [{k: i, t: repeat('x', i)}, NULL][1:i % 3] AS l FROM range(24) t(i))`;

export const field = (name: string, type: arrow.DataType): arrow.Field =>
  new arrow.Field(name, type, true);
export const tableOf = (type: arrow.DataType, values: unknown[]): arrow.Table =>
  new arrow.Table({ x: arrow.vectorFromArray(values, type) });
const words = (value: bigint, count: number): Uint32Array =>
  Uint32Array.from({ length: count }, (_, i) =>
    Number(BigInt.asUintN(32, value >> BigInt(32 * i))),
  );

const TEXTS = ['', 'twelve bytes', 'thirteen byte', 'é😀'.repeat(9)];
const BYTES = [Uint8Array.of(0, 255), new Uint8Array(0), new Uint8Array(20).fill(7)];
export const DATES = [new Date('1931-01-01'), new Date('2200-12-31')];
export const int32 = new arrow.Int32();
const pair = new arrow.Struct([field('key', new arrow.Utf8()), field('value', int32)]);

/** A type, values for Arrow's builder, and what `rows()` shows for them if that differs. */
export const TYPES: [arrow.DataType, unknown[], unknown[]?][] = [
  [new arrow.Null(), [null]],
  [new arrow.Bool(), [true, false]],
  [new arrow.Int8(), [-128, 127]],
  [new arrow.Uint16(), [0, 65535]],
  [int32, [-(2 ** 31), 5]],
  [new arrow.Uint32(), [2 ** 32 - 1, 5]],
  [new arrow.Int64(), [-1n, 2n ** 53n + 1n, -(2n ** 63n)], [-1, 2n ** 53n + 1n, -(2n ** 63n)]],
  [new arrow.Uint64(), [1n, 2n ** 64n - 1n], [1, 2n ** 64n - 1n]],
  [new arrow.Float16(), [1.5, -2]],
  [new arrow.Float32(), [Math.fround(0.1), NaN]],
  [new arrow.Float64(), [0.1, -0, Infinity]],
  [new arrow.Decimal(2, 9, 32), [words(-5n, 1)], [-0.05]],
  [new arrow.Decimal(2, 18, 64), [words(-(10n ** 17n), 2), words(1n, 2)], [-1e15, 0.01]],
  [
    new arrow.Decimal(2, 38),
    [-7n, 2n ** 32n, -(10n ** 30n)].map((v) => words(v, 4)),
    [-0.07, 42949672.96, -1e28],
  ],
  [new arrow.Decimal(0, 70, 256), [words(10n ** 60n, 8), words(-1n, 8)], [1e60, -1]],
  [new arrow.DateDay(), DATES],
  [new arrow.DateMillisecond(), DATES],
  [new arrow.TimestampSecond(), DATES.map(Number), DATES],
  [new arrow.TimestampNanosecond('Asia/Tokyo'), DATES.map(Number), DATES],
  [new arrow.TimeSecond(), [3661], ['01:01:01']],
  [new arrow.TimeNanosecond(), [1n], ['00:00:00.000000001']],
  [new arrow.Utf8(), TEXTS],
  [new arrow.LargeUtf8(), TEXTS],
  [new arrow.Utf8View(), TEXTS],
  [new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()), TEXTS],
  [new arrow.Dictionary(new arrow.Float64(), int32), [0.5, 2]],
  [new arrow.Binary(), BYTES],
  [new arrow.LargeBinary(), BYTES],
  [new arrow.BinaryView(), BYTES],
  [new arrow.FixedSizeBinary(2), [Uint8Array.of(1, 2), Uint8Array.of(3, 4)]],
  [new arrow.List(field('item', new arrow.Utf8())), [[], ['a', null], TEXTS]],
  [new arrow.LargeList(field('item', new arrow.Bool())), [[], [true, null, false]]],
  [
    new arrow.FixedSizeList(2, field('item', int32)),
    [
      [1, 2],
      [3, 4],
    ],
  ],
  [
    pair,
    [
      { key: 'a', value: null },
      { key: null, value: 1 },
    ],
  ],
  [new arrow.List(field('item', pair)), [[{ key: 'a', value: 1 }, null], []]],
  [new arrow.Map_(field('entries', pair)), [new Map([['a', 1]]), new Map()], [{ a: 1 }, {}]],
];
