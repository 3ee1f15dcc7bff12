import { beforeAll, describe, expect, test } from '@jest/globals';
import { col, explain, lit, readParquet, select, where, type Edf, type Expr } from 'ballpark';
import fc from 'fast-check';
import { dataPage, handmadeFile, int32s } from './handmade.js';
import { expectRows, rowsOf, sqlString, useWorkspace, valuesOf, type Row } from './support.js';

const { duckDbFile, hyparquetFile, path, query, write } = await useWorkspace();

async function keptBy(edf: Edf<Row>): Promise<string | undefined> {
  return /(\d+ of \d+) partitions/.exec(await explain(edf))?.[1];
}

describe('a sorted file of four row groups', () => {
  const file = (): string => path('sorted.parquet');
  beforeAll(() =>
    duckDbFile(
      'sorted.parquet',
      `SELECT i::INTEGER AS i, i + 9007199254740992 AS big, (i * 524288)::UINTEGER AS u32,
         i::UBIGINT * 2251799813685248 AS u64, ((i - 4096) * 0.01)::DECIMAL(9,2) AS d9,
         ((i - 4096) * 0.01)::DECIMAL(38,2) AS d38, DATE '1960-01-01' + i::INTEGER AS day,
         make_timestamp_ns(1700000000000000000 + i) AS ns, i / 2 AS f, i >= 6144 AS late,
         chr((100 + i)::INTEGER) AS text, if(i < 2048, NULL, i) AS sparse,
         CASE i % 2048 WHEN 5 THEN 'nan'::DOUBLE WHEN 6 THEN NULL ELSE i END AS odd,
         md5(i::VARCHAR)::UUID AS id
       FROM range(8192) t(i)`,
      'ROW_GROUP_SIZE 2048',
    ),
  );
  const instant = '2023-11-14 22:13:20.000002047';

  test.each<[string, Expr, number | undefined]>([
    ['i <= 2047', col('i').le(2047), 1],
    ['i <= 2048', col('i').le(2048), 2],
    ['i > 9000', col('i').gt(9000), 0],
    ['big = 9007199254743039', col('big').eq(9007199254743039n), 1],
    ['u32 >= 3221225472', col('u32').ge(3221225472), 1],
    ['u64 >= 13835058055282163712', col('u64').ge(13835058055282163712n), 1],
    ['d9 <= -20.49', col('d9').le(-20.49), 1],
    ['d38 BETWEEN -0.01 AND 0', col('d38').between(-0.01, 0), 2],
    ["day < '1961-01-01'", col('day').lt(new Date('1961-01-01')), 1],
    [`ns <= '${instant}'::TIMESTAMP_NS`, col('ns').le(lit(instant).cast('timestamp(ns)')), 1],
    ['f < 10', col('f').lt(10), 1],
    ['late', col('late'), 1],
    ["text <= 'é'", col('text').le('é'), 1],
    ['sparse IS NULL', col('sparse').isNull(), 1],
    ['sparse < 5000', col('sparse').lt(5000), 2],
    ['odd > 9000', col('odd').gt(9000), undefined],
    ['odd < 100', col('odd').lt(100), undefined],
    ['odd IS NULL', col('odd').isNull(), 4],
    ["id::VARCHAR > 'ff'", col('id').gt('ff'), 4],
  ])('where %s', async (sql, predicate, kept) => {
    const edf = readParquet<Row>(file()).pipe(where(predicate), select('i'));
    expectRows(await rowsOf(edf), await query(`SELECT i FROM ${sqlString(file())} WHERE ${sql}`));
    if (kept !== undefined) expect(await keptBy(edf)).toBe(`${kept} of 4`);
  });
});

test('statistics never change an answer', async () => {
  const POOLS = {
    DOUBLE: [NaN, -Infinity, -1.5, -0, 0, 2, Infinity],
    INT64: [-(2n ** 63n), -1n, 0n, 2n ** 53n, 2n ** 53n + 1n],
    // Bounds are cut to 16 bytes.
    STRING: ['', 'a', 'é', '\uffff', '😀', 'x'.repeat(16), `${'x'.repeat(16)}y`],
    BOOLEAN: [false, true],
  };
  const cases = fc.constantFrom(...(Object.keys(POOLS) as (keyof typeof POOLS)[])).chain((type) => {
    const value = fc.constantFrom<number | bigint | string | boolean>(...POOLS[type]);
    return fc.record({
      type: fc.constant(type),
      data: fc.array(fc.option(value, { freq: 3 }), { minLength: 1, maxLength: 12 }),
      rowGroupSize: fc.integer({ min: 1, max: 3 }),
      comparison: fc.constantFrom(...(['eq', 'ne', 'lt', 'le', 'gt', 'ge'] as const)),
      constant: value,
      isNegated: fc.boolean(),
    });
  });
  await fc.assert(
    fc.asyncProperty(cases, async ({ type, data, rowGroupSize, ...filter }) => {
      const test = col('x')[filter.comparison](filter.constant);
      const answer = (statistics: boolean): Promise<unknown[]> => {
        const options = { columnData: [{ name: 'x', type, data }], rowGroupSize, statistics };
        const file = hyparquetFile(`random-${statistics}.parquet`, options);
        return valuesOf(readParquet(file).pipe(where(filter.isNegated ? test.not() : test)));
      };
      expect(await answer(true)).toEqual(await answer(false));
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('a file without statistics is read whole', async () => {
  const columnData = [{ name: 'x', data: [1, 2, 3] }];
  const file = hyparquetFile('bare.parquet', { columnData, rowGroupSize: 1, statistics: false });
  const edf = readParquet<Row>(file).pipe(where(col('x').eq(2)));
  expect([await keptBy(edf), await valuesOf(edf)]).toEqual(['3 of 3', [2]]);
});

test('bounds are compared in the common type, and a missing column is all null', async () => {
  const files = [
    await duckDbFile('whole.parquet', 'SELECT 2 AS x'),
    await duckDbFile('fraction.parquet', 'SELECT 0.02 AS x'),
    await duckDbFile('without.parquet', 'SELECT 2 AS y'),
  ];
  for (const [predicate, value] of [
    [col('x').gt(1), 2],
    [col('x').lt(1), 0.02],
    [col('x').isNull(), null],
  ] as const) {
    const edf = readParquet<Row>(files).pipe(where(predicate));
    expect([await keptBy(edf), await valuesOf(edf)]).toEqual(['1 of 3', [value]]);
  }
});

test('a group that states a type does not spoil the bounds of the columns after it', async () => {
  const file = hyparquetFile('typed.parquet', {
    schema: [
      { name: 'root', type: 'FLOAT', num_children: 1 },
      { name: 'x', type: 'INT32', repetition_type: 'REQUIRED' },
    ],
    columnData: [{ name: 'x', data: [5, 6] }],
  });
  expect(await valuesOf(readParquet(file).pipe(where(col('x').gt(5))))).toEqual([6]);
});

test.each([
  ['in the older fields', { min: -1, max: 1 }],
  ['in the newer ones', { min_value: -1, max_value: 1 }],
])('unsigned bounds in signed order, %s, are not trusted', async (_, statistics) => {
  const file = handmadeFile(
    [{ name: 'x', type: 'INT32', converted_type: 'UINT_32', repetition_type: 'REQUIRED' }],
    3,
    { path: ['x'], pages: [dataPage(3, 'PLAIN', int32s(-1, 0, 1))], statistics },
  );
  const edf = readParquet(write('unsigned.parquet', file)).pipe(where(col('x').gt(5)));
  expect(await valuesOf(edf)).toEqual([2 ** 32 - 1]);
});
