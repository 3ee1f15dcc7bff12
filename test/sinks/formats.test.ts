import { existsSync, readFileSync, statSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { tableFromIPC } from 'apache-arrow';
import {
  aggregate,
  col,
  fromRows,
  readArrow,
  readParquet,
  sql,
  where,
  withOptions,
  writeArrow,
  writeCsv,
  writeJson,
  writeParquet,
  type Edf,
} from 'ballpark';
import { rowsOf, sqlString, useWorkspace, valuesOf } from '../sources/support.js';
import { textOf } from './support.js';

const workspace = await useWorkspace();
const [PARQUET, ARROW] = [workspace.path('out.parquet'), workspace.path('out.arrow')];
const FILE = sqlString(PARQUET);
const numbers = await workspace.duckDbFile(
  'numbers.parquet',
  `SELECT range AS id, IF(range % 7 = 0, NULL, 'name ' || range % 1000) AS name FROM range(300000)`,
  'ROW_GROUP_SIZE 20000',
);

describe.each([
  ['Parquet', writeParquet, PARQUET, readParquet],
  ['Arrow', writeArrow, ARROW, readArrow],
])('%s', (_, write, path, read: (path: string) => Edf) => {
  const again = async (edf: Edf): Promise<Edf> => (await write(edf, path), read(path));

  it('keeps odd names, the null type, and -0 apart from 0', async () => {
    const rows = Array.from({ length: 40 }, (_, i) => ({
      ['__proto__']: [0, -0, NaN][i % 3],
      'a.b "c"\n': null,
      '': [{ '': null }],
    }));
    expect(await rowsOf(await again(fromRows(rows)))).toEqual(await rowsOf(fromRows(rows)));
  });

  it.each(['s', 'ms', 'us', 'ns'] as const)('keeps a time in %s', async (unit) => {
    const rows = [{ t: '23:59:59' }, { t: '00:00:01' }, { t: null }];
    const edf = fromRows(rows, { types: { t: `time(${unit})` } });
    expect(await rowsOf(await again(edf))).toEqual(rows);
  });

  it('gives a sum one type, whichever batch its large values are in', async () => {
    const rows = [1n, 2n ** 63n - 1n, 2n ** 63n - 1n, -5n].map((x, i) => ({ key: i % 3 > 0, x }));
    const sums = fromRows(rows).pipe(aggregate({ x: col('x').sum() }, { by: ['key'] }));
    const texts = sql('SELECT x::VARCHAR FROM t ORDER BY x', { tables: { t: await again(sums) } });
    expect(await valuesOf(texts)).toEqual(['-4', String(2n ** 64n - 2n)]);
  });

  it('refuses a value beyond its type', async () => {
    const sum = fromRows([{ total: 10n ** 38n }], { types: { total: 'int128' } });
    await expect(write(sum, `${path}.none`)).rejects.toMatchObject({
      code: 'INVALID_VALUE',
      message: expect.stringContaining('"total"'),
    });
    expect(existsSync(`${path}.none`)).toBe(false);
  });
});

describe('Parquet', () => {
  it.each([7000, 1e6])('has even row groups from partials of %i rows', async (partitionRows) => {
    await writeParquet(readParquet(numbers).pipe(withOptions({ partitionRows })), PARQUET);
    const groups = await workspace.query(
      `SELECT num_values AS rows, stats_min_value::INT AS min, stats_max_value::INT AS max
      FROM parquet_metadata(${FILE}) WHERE path_in_schema = 'id'`,
    );
    expect(groups).toEqual([
      { rows: 122_880, min: 0, max: 122_879 },
      { rows: 122_880, min: 122_880, max: 245_759 },
      { rows: 54_240, min: 245_760, max: 299_999 },
    ]);
    const lost = `FROM ${sqlString(numbers)} EXCEPT FROM ${FILE}`;
    expect(await workspace.query(lost)).toEqual([]);
    expect(statSync(PARQUET).size).toBeLessThan(1.5 * statSync(numbers).size);
  });

  it('ends a row group early when its rows are long', async () => {
    const text = 'x'.repeat(2 ** 20);
    const rows = fromRows(Array.from({ length: 70 }, (_, id) => ({ id })));
    await writeParquet(
      sql('SELECT $1 AS text FROM t', { tables: { t: rows }, params: [text] }),
      PARQUET,
    );
    const sizes = await workspace.query(`SELECT num_values AS n FROM parquet_metadata(${FILE})`);
    expect(sizes).toEqual([{ n: 64 }, { n: 6 }]);
  });

  it('lets DuckDB find NaN above the other values', async () => {
    await writeParquet(fromRows([{ x: 1.5 }, { x: NaN }]), PARQUET);
    expect(await workspace.query(`FROM ${FILE} WHERE x > 2`)).toEqual([{ x: NaN }]);
  });

  it('keeps the columns of a result without rows', async () => {
    const summary = await writeParquet(readParquet(numbers).pipe(where(col('id').lt(0))), PARQUET);
    expect(summary).toEqual({ rows: 0, bytes: statSync(PARQUET).size, warnings: [] });
    const described = await workspace.query(`SELECT column_type FROM (DESCRIBE FROM ${FILE})`);
    expect(described).toEqual([{ column_type: 'BIGINT' }, { column_type: 'VARCHAR' }]);
  });
});

it('writes Arrow in batches, as a file that holds a whole stream, or as a stream', async () => {
  await writeArrow(readParquet(numbers), ARROW);
  const file = readFileSync(ARROW);
  expect(file.toString('latin1', 0, 6)).toBe('ARROW1');
  expect(tableFromIPC(file).batches.map(({ numRows }) => numRows)).toEqual([
    65_536, 65_536, 65_536, 65_536, 37_856,
  ]);
  await writeArrow(readParquet(numbers), ARROW, { stream: true });
  const stream = readFileSync(ARROW);
  expect(stream.equals(file.subarray(8, 8 + stream.length))).toBe(true);
});

describe('text', () => {
  const rows = fromRows([
    { '=name': '=1+1', n: -1 },
    { '=name': 'a;b\tc', n: null },
  ]);
  const none = rows.pipe(where(col('n').gt(0)));
  const objects = ['{"=name":"=1+1","n":-1}', '{"=name":"a;b\\tc","n":null}'];

  it.each([
    ['a.csv', {}, `'=name,n\n'=1+1,-1\na;b\tc,\n`],
    ['a.csv', { keepFormulas: true, separator: ';' as const }, '=name;n\n=1+1;-1\n"a;b\tc";\n'],
    ['a.TSV', {}, `'=name\tn\n'=1+1\t-1\n"a;b\tc"\t\n`],
  ])('writes %s with %j', async (name, options, text) => {
    await writeCsv(rows, workspace.path(name), options);
    expect(textOf(workspace.path(name))).toBe(text);
  });

  it.each([
    ['a.jsonl', {}, `${objects.join('\n')}\n`, ''],
    ['a.json', { array: false }, `${objects.join('\n')}\n`, ''],
    ['a.json', {}, `[\n${objects.join(',\n')}\n]\n`, '[]\n'],
    ['a.txt', { array: true }, `[\n${objects.join(',\n')}\n]\n`, '[]\n'],
  ])('writes %s with %j', async (name, options, text, emptyText) => {
    await writeJson(rows, workspace.path(name), options);
    expect(textOf(workspace.path(name))).toBe(text);
    await writeJson(none, workspace.path(name), options);
    expect(textOf(workspace.path(name))).toBe(emptyText);
  });

  it('compresses a large file so that zlib and DuckDB read all of it', async () => {
    const [plain, packed] = [workspace.path('big.csv'), workspace.path('big.csv.gz')];
    await Promise.all([plain, packed].map((path) => writeCsv(readParquet(numbers), path)));
    expect(gunzipSync(readFileSync(packed)).equals(readFileSync(plain))).toBe(true);
    const counted = await workspace.query(`SELECT count(*) AS n FROM ${sqlString(packed)}`);
    expect(counted).toEqual([{ n: 300_000 }]);
  });
});

it.each<[string, () => Promise<unknown>]>([
  ['Did you mean "keepFormulas"', () => writeCsv(fromRows([]), ARROW, { keepFormula: 1 } as never)],
  ['separator must be one of', () => writeCsv(fromRows([]), ARROW, { separator: '.' as never })],
  ['array must be a boolean', () => writeJson(fromRows([]), ARROW, { array: 'no' as never })],
  ['must be an AbortSignal', () => writeJson(fromRows([]), ARROW, { signal: {} as never })],
  ['given by its path', () => writeArrow(fromRows([]), undefined as never)],
  ['Expected an edf', () => writeArrow([] as never, ARROW)],
  ['cannot end in .gz', () => writeParquet(fromRows([]), `${PARQUET}.gz`)],
])('refuses with "%s"', async (words, write) => {
  await expect(write()).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringContaining(words),
  });
});
