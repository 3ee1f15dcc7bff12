import { mkdirSync } from 'node:fs';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { col, explain, fromRows, join, readParquet, sql, where, type Edf } from 'ballpark';
import fc from 'fast-check';
import type { ColumnSource } from 'hyparquet-writer';
import { spyScheduler } from '../support/spy-scheduler.js';
import {
  expectRows,
  failureOf,
  finalOf,
  rowsOf,
  sqlString,
  useSchedulers,
  useWorkspace,
  valuesOf,
  type Row,
} from './support.js';

const { duckDbFile, hyparquetFile, path, query } = await useWorkspace();
const schedulers = useSchedulers();
let tables = 0;

/** A file in each folder, with its position as `x`. */
function tableIn(
  folders: readonly string[],
  more: (i: number) => ColumnSource[] = () => [],
): string {
  const table = `table${tables++}`;
  folders.forEach((folder, i) => {
    mkdirSync(path(`${table}/${folder}`), { recursive: true });
    hyparquetFile(`${table}/${folder}/${i}.parquet`, {
      columnData: [{ name: 'x', type: 'INT32', data: [i] }, ...more(i)],
    });
  });
  return path(table);
}

const inDuckDb = (folder: string): string => `read_parquet(${sqlString(`${folder}/**/*.parquet`)})`;

async function inOrder(edf: Edf<Row>): Promise<Row[]> {
  return (await rowsOf(edf)).sort((a, b) => Number(a.x) - Number(b.x));
}

describe('values', () => {
  test.each([
    [['2024', '-5', '0', '9007199254740993']],
    [['01', '12']],
    [['00731', '1']],
    [['9223372036854775808']],
    [['1.5', '2']],
    [['true']],
    [['2024-01-02', '1931-1-2']],
    [['2024-02-30']],
    [['2024-01']],
    [['2024-01-02T10:00:00']],
    [['__HIVE_DEFAULT_PARTITION__', '1']],
    [['__HIVE_DEFAULT_PARTITION__']],
    [['NULL', '%4EULL', '']],
    [['a+b', 'a%20b%2Fc%3D', '100%', '%zz', '%C3%A9', '%2541']],
  ])('%j are read as DuckDB reads them', async (values) => {
    const table = tableIn(values.map((value) => `z=1/k=${value}`));
    const [rows, expected] = [
      await inOrder(readParquet(table)),
      await query(`FROM ${inDuckDb(table)} ORDER BY x`),
    ];
    expect(rows).toEqual(expected);
    expect(Object.keys(rows[0])).toEqual(Object.keys(expected[0]));
  });

  test('keys and timestamps are decoded too, and no key is special', async () => {
    const table = tableIn(['a%20b=2024-01-02 10%3A00%3A00/__proto__=%E9']);
    expect(Object.entries((await rowsOf(readParquet(table)))[0])).toEqual([
      ['x', 0],
      ['__proto__', '%E9'],
      ['a b', new Date('2024-01-02T10:00:00Z')],
    ]);
  });

  test('any text survives the trip through folders that DuckDB wrote', async () => {
    const text = fc
      .string({ unit: 'grapheme', maxLength: 4 })
      .filter((each) => !each.includes('\0'));
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.option(text.map((each) => `t${each}`)), { minLength: 1, maxLength: 6 }),
        async (values) => {
          const rows = values.map(
            (value, i) => `(${i}, ${value === null ? 'NULL::TEXT' : sqlString(value)})`,
          );
          const table = await duckDbFile(
            `table${tables++}`,
            `FROM (VALUES ${rows.join()}) t(x, k)`,
            'PARTITION_BY k',
          );
          expect((await inOrder(readParquet(table))).map(({ k }) => k)).toEqual(values);
        },
      ),
      { seed: 1, numRuns: 15 },
    );
  });

  test('a file in no such folder has null, with a warning', async () => {
    const edf = readParquet(tableIn(['a=1/b=2', 'b=3/more/a=4', 'a=5']));
    expect(await inOrder(edf)).toEqual([
      { x: 0, a: 1, b: 2 },
      { x: 1, a: 4, b: 3 },
      { x: 2, a: 5, b: null },
    ]);
    expect((await finalOf(edf)).warnings).toEqual([
      expect.stringMatching(/2\.parquet.*"b" is null/),
    ]);
  });

  test("a single file has its folders' columns, unless they are turned off", async () => {
    const file = `${tableIn(['k=1'])}/k=1/0.parquet`;
    expect(await rowsOf(readParquet(file))).toEqual([{ x: 0, k: 1 }]);
    expect(await rowsOf(readParquet(file, { hivePartitioning: false }))).toEqual([{ x: 0 }]);
    const error = await failureOf(readParquet(file, { hivePartitioning: 'no' as never }));
    expect(error.code).toBe('INVALID_ARGUMENT');
  });
});

describe('a column that the files store too', () => {
  test.each<[ColumnSource['type'], string[], unknown[]]>([
    ['INT32', ['01', '12'], [1, 12]],
    ['STRING', ['10001', '7'], ['10001', '7']],
    ['BOOLEAN', ['true', 'false'], [true, false]],
    ['DOUBLE', ['1.5', '__HIVE_DEFAULT_PARTITION__'], [1.5, null]],
  ])('keeps its name and its type %s', async (type, texts, values) => {
    const table = tableIn(
      texts.map((text) => `k=${text}`),
      (i) => [{ name: 'K', type, data: [values[i]] }],
    );
    expect(await inOrder(readParquet(table))).toEqual(values.map((K, x) => ({ x, K })));
    expect((await finalOf(readParquet(table))).warnings).toEqual([]);
  });

  const stored = (i: number): ColumnSource[] => [{ name: 'k', type: 'INT32', data: [10 + i] }];

  test("has the folder's value, with a warning if that hides another", async () => {
    const table = tableIn(['k=1.5', 'k=2'], stored);
    expect(await inOrder(readParquet(table))).toEqual(
      await query(`FROM ${inDuckDb(table)} ORDER BY x`),
    );
    expect((await finalOf(readParquet(table))).warnings).toEqual([
      expect.stringMatching(/other values of "k"/),
    ]);
  });

  test('is read from a file in no such folder', async () => {
    const edf = readParquet<Row>(tableIn(['k=10', 'rest'], stored));
    expect(await valuesOf(edf.pipe(where(col('k').eq(11))))).toEqual([1]);
    expect((await failureOf(readParquet(tableIn(['k=a', 'rest'], stored)))).code).toBe(
      'SCHEMA_MISMATCH',
    );
  });
});

describe('pruning', () => {
  const table = (): string => path('sales');
  const run = (text: string): Edf<Row> => sql(text, { tables: { t: readParquet(table()) } });
  beforeAll(() =>
    duckDbFile(
      'sales',
      `SELECT i AS x, nullif(2018 + i % 8, 2025) AS year, ['east', 'west', '7'][1 + i % 3] AS region,
         DATE '2024-01-31' + (i % 2)::INTEGER AS day FROM range(240) t(i)`,
      'PARTITION_BY (year, region, day)',
    ),
  );

  test.each([
    ['year = 2024', 3],
    ['year <> 2024', 18],
    ['year IS NULL', 3],
    ["year > 2022 AND region = 'east'", 2],
    ['year IN (2018, 2024, 1, 2, 3000)', 6],
    ['year NOT IN (2018, 2024, 1, 2, 3000)', 15],
    ['year % 4 = 0', 6],
    ['coalesce(year, 0) < 2019', 6],
    ["upper(region) LIKE '%AST'", 8],
    ['month(day) = 2', 12],
    ["region || year::TEXT = 'west2020'", 1],
    ['year % 4 = 0 AND x % 5 = 0 OR year = 2019', 9],
    ['try_cast(region AS INTEGER) = 7', 8],
    ["CASE WHEN region = '7' THEN region::INTEGER END = 7", 8],
    ["region = '7' AND region::INTEGER = 7", 8],
  ])('where %s reads %d files', async (condition, kept) => {
    const edf = run(`SELECT * FROM t WHERE ${condition} ORDER BY x`);
    const scheduler = spyScheduler();
    expectRows(
      await rowsOf(edf, { scheduler }),
      await query(`FROM (FROM ${inDuckDb(table())} OFFSET 0) WHERE ${condition} ORDER BY x`),
    );
    expect(scheduler.tasks.started).toBe(kept);
    expect(await explain(edf)).toContain(`${kept} of 24 partitions`);
  });

  test('a value that a function refuses is still an error', async () => {
    expect((await failureOf(run('SELECT x FROM t WHERE region::INTEGER = 7'))).code).toBe(
      'INVALID_VALUE',
    );
  });

  test("a join reads only its keys' files", async () => {
    const scheduler = spyScheduler();
    const edf = readParquet<Row>(table()).pipe(
      join(fromRows([{ year: 2019 }, { year: 2023 }]), { on: { year: 'year' } }),
    );
    expect(await rowsOf(edf, { scheduler })).toHaveLength(60);
    expect(scheduler.tasks.started).toBe(1 + 6);
  });

  describe.each(schedulers)('%s', (_, scheduler) => {
    test.each([
      'SELECT year, count(*) AS n FROM t GROUP BY year',
      'SELECT region, day, sum(x) AS s, count(DISTINCT year) AS n FROM t GROUP BY region, day',
      'SELECT a.year, count(*) AS n FROM t a LEFT JOIN t b ON a.year = b.year GROUP BY a.year',
      'SELECT count(*) AS n FROM t WHERE year NOT IN (SELECT year FROM t WHERE x < 8)',
    ])('%s', async (text) => {
      const expected = await query(`WITH t AS (FROM ${inDuckDb(table())}) ${text}`);
      expectRows(await rowsOf(run(text), { scheduler, order: 'random' }), expected, false);
    });
  });
});
