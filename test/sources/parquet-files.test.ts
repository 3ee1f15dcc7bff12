import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  truncateSync,
} from 'node:fs';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, jest, test } from '@jest/globals';
import { aggregate, col, finalState, limit, readParquet, rowCount, withOptions } from 'ballpark';
import { firstValueFrom, tap } from 'rxjs';
import { failureOf, finalOf, rowsOf, useSchedulers, useWorkspace, valuesOf } from './support.js';

const { duckDbFile, hyparquetFile, path, write } = await useWorkspace();
const schedulers = useSchedulers();

function numbersFile(name: string, data: number[], rowGroupSize = 10): string {
  const columnData = [{ name: 'x', type: 'INT32' as const, data }];
  return hyparquetFile(name, { columnData, rowGroupSize, codec: 'UNCOMPRESSED' });
}

describe('finding files', () => {
  const FOLDERS = ['plain', 'copy (1)', 'year [2024]', '{a,b}', '!odd'];
  beforeAll(() => {
    for (const folder of FOLDERS) {
      mkdirSync(path(`${folder}/deep`), { recursive: true });
      ['a', 'b [1]', 'deep/c'].forEach((name, i) => numbersFile(`${folder}/${name}.parquet`, [i]));
      write(`${folder}/_SUCCESS`, '');
    }
  });

  test.each(FOLDERS)('by name, glob or folder in %s', async (folder) => {
    for (const base of [path(folder), relative('.', path(folder))]) {
      expect(await valuesOf(readParquet(base))).toEqual([0, 1, 2]);
      expect(await valuesOf(readParquet(`${base}/b [1].parquet`))).toEqual([1]);
      expect(await valuesOf(readParquet(`${base}/*.parquet`))).toEqual([0, 1]);
      expect(await valuesOf(readParquet(`${base}/**/[ac].parquet`))).toEqual([0, 2]);
    }
  });

  test('a list keeps its order and its repeats, and may hold URLs and globs', async () => {
    const a = path('plain/a.parquet');
    const files = [path('plain/deep'), pathToFileURL(a), path('pl*/b*'), pathToFileURL(a).href];
    expect(await valuesOf(readParquet(files))).toEqual([2, 0, 1, 0]);
  });

  test.each([
    ['plain/aa.parquet', /aa\.parquet.*Did you mean "a\.parquet"/],
    ['plain/unlike-any.parquet', /unlike-any\.parquet"\.$/],
    ['plain/*.csv', /No file matches .*\*\.csv/],
    ['nowhere/*.parquet', /No file matches .*nowhere/],
    ['plain/a.parquet/b', /There is no file/],
  ])('%s is not found', async (name, message) => {
    const error = await failureOf(readParquet(path(name)));
    expect([error.code, error.message]).toEqual(['FILE_NOT_FOUND', expect.stringMatching(message)]);
  });

  test.each([[''], [[]], [7], [undefined], [[null]], ['file:///a%2Fb']])(
    '%j is no way to name a file',
    async (input) => {
      expect((await failureOf(readParquet(input as string))).code).toBe('INVALID_ARGUMENT');
    },
  );
});

describe('several files', () => {
  test('columns are matched by name, in any order', async () => {
    const a = await duckDbFile('a.parquet', 'SELECT 1 AS a');
    const ba = await duckDbFile('ba.parquet', "SELECT ['x'] AS b, 2 AS a");
    const rows = [
      { a: 1, b: null },
      { a: 2, b: ['x'] },
    ];
    expect(await rowsOf(readParquet([a, ba]))).toEqual(rows);
    expect(await rowsOf(readParquet([ba, a]))).toEqual([rows[1], rows[0]]);
  });

  test.each<[string, string, unknown[]]>([
    ['1::TINYINT', '9007199254740993', [1, 9007199254740993n]],
    ['-1', '18446744073709551615::UBIGINT', [-1, 2n ** 64n - 1n]],
    ['1.5', '20.125', [1.5, 20.125]],
    ['16777217', '0.5::FLOAT', [16777217, 0.5]],
    ['0.1', '0.25::DOUBLE', [0.1, 0.25]],
    ["DATE '1970-01-02'", "TIMESTAMP_NS '1970-01-01 00:00:01'", [new Date(864e5), new Date(1e3)]],
    ['[1, NULL]', '[2.5]', [[1, null], [2.5]]],
    ["MAP {'k': 1}", "MAP {'k': 5000000000}", [{ k: 1 }, { k: 5e9 }]],
    [
      '{a: 1}',
      "{b: ['x'], a: 0.5}",
      [
        { a: 1, b: null },
        { a: 0.5, b: ['x'] },
      ],
    ],
  ])('%s and %s share a wider type, with a warning', async (left, right, values) => {
    const files = [
      await duckDbFile('left.parquet', `SELECT ${left} AS x`),
      await duckDbFile('right.parquet', `SELECT ${right} AS x`),
    ];
    expect(await valuesOf(readParquet(files))).toEqual(values);
    expect(await valuesOf(readParquet([files[1], files[0]]))).toEqual([values[1], values[0]]);
    expect((await finalOf(readParquet(files))).warnings).toEqual([
      expect.stringMatching(/"x" is .*left\.parquet.*right\.parquet/),
    ]);
  });

  test.each([
    ['1', "'one'"],
    ['[1]', "['one']"],
    ['{a: 1}', '[1]'],
  ])('%s and %s share none', async (left, right) => {
    const error = await failureOf(
      readParquet([
        await duckDbFile('left.parquet', `SELECT ${left} AS x`),
        await duckDbFile('right.parquet', `SELECT ${right} AS x`),
      ]),
    );
    expect(error.code).toBe('SCHEMA_MISMATCH');
    expect(error.message).toMatch(/"x" is .*left\.parquet.*right\.parquet/);
  });

  test('a file without rows has a schema, and adds nothing to others', async () => {
    const empty = await duckDbFile('none.parquet', 'SELECT 1 AS x WHERE false');
    const state = await finalOf(readParquet(empty));
    expect([state.numRows, state.progress, state.schema[0].name]).toEqual([0, 1, 'x']);
    expect(await valuesOf(readParquet(empty).pipe(aggregate({ n: rowCount() })))).toEqual([0]);
    expect(await valuesOf(readParquet([empty, numbersFile('one.parquet', [1])]))).toEqual([1]);
  });
});

describe('a file that changes', () => {
  const filled = (value: number): number[] => new Array<number>(400).fill(value);
  const CHANGES: Record<string, (file: string, other: string) => void> = {
    overwritten: (file, other) => copyFileSync(other, file),
    replaced: (file, other) => renameSync(other, file),
    truncated: (file) => truncateSync(file, 20),
    deleted: (file) => rmSync(file),
  };

  describe.each(schedulers)('%s', (_, scheduler) => {
    test.each(Object.keys(CHANGES))('fails if it is %s during a run', async (how) => {
      const file = numbersFile('changing.parquet', filled(1));
      const other = numbersFile('other.parquet', filled(2));
      let changes = 0;
      const run = readParquet(file).pipe(
        aggregate({ sum: col('x').sum() }),
        withOptions({ scheduler, pace: 0 }),
        tap(() => changes++ === 0 && CHANGES[how](file, other)),
      );
      await expect(finalState(run)).rejects.toMatchObject({
        code: 'FILE_CHANGED',
        message: expect.stringContaining('changing.parquet'),
      });
    });
  });

  test.each([
    ['new', 0],
    ['old enough to be cached', 60_000],
  ])('is read afresh by the next run, when it is %s', async (_, age) => {
    const now = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + age);
    try {
      const edf = readParquet(path('again.parquet'));
      for (const data of [filled(1), filled(2), [3, 4, 5]]) {
        numbersFile('again.parquet', data, 200);
        expect(await valuesOf(edf, { partitionRows: 90 })).toEqual(data);
      }
    } finally {
      now.mockRestore();
    }
  });
});

const DESCRIPTORS = '/proc/self/fd';

(existsSync(DESCRIPTORS) ? test : test.skip)('no file stays open, however a run ends', async () => {
  const good = numbersFile('open.parquet', [...new Array(400).keys()]);
  const bad = write('open-bad.parquet', readFileSync(good).fill(0xff, 4, 40));
  for (const [, scheduler] of schedulers) {
    await firstValueFrom(readParquet(good).pipe(withOptions({ scheduler })));
    await failureOf(readParquet(bad), { scheduler });
    await failureOf(readParquet(write('open.txt', 'text')), { scheduler });
    await finalOf(readParquet(good).pipe(limit(1)), { scheduler });
    await finalOf(readParquet(good), { scheduler });
  }
  const targets = readdirSync(DESCRIPTORS).flatMap((descriptor) => {
    const link = `${DESCRIPTORS}/${descriptor}`;
    return existsSync(link) ? [readlinkSync(link)] : [];
  });
  expect(targets.filter((target) => target.startsWith(path()))).toEqual([]);
});
