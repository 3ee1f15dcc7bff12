import { mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from '@jest/globals';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import {
  aggregate,
  col,
  readArrow,
  readCsv,
  readJson,
  readParquet,
  rowCount,
  where,
  type Edf,
} from 'ballpark';
import { startFileServer } from '../support/file-server.js';
import { spyScheduler } from '../support/spy-scheduler.js';
import { finalOf, rowsOf, useSchedulers, useWorkspace, type Row } from './support.js';

const { hyparquetFile, path, write } = await useWorkspace();
const schedulers = useSchedulers();
const server = await startFileServer();
afterAll(() => server.close());

function put(name: string, contents: Uint8Array | string): void {
  mkdirSync(dirname(path(name)), { recursive: true });
  write(name, contents);
}

const csv = (x: number): string => `x\n${x}\n${x}\n`;

describe.each<[string, (folder: string) => Edf<Row>, (x: number) => Uint8Array | string]>([
  ['a.csv', readCsv, csv],
  ['a.tab', readCsv, csv],
  ['a.csv.gz', readCsv, (x) => gzipSync(csv(x))],
  ['000000_0.gz', readCsv, (x) => gzipSync(csv(x))],
  ['a.jsonl', readJson, (x) => `{"x":${x}}\n{"x":${x}}\n`],
  ['a.arrow', readArrow, (x) => tableToIPC(tableFromArrays({ x: Int32Array.of(x, x) }), 'file')],
])('folders of %s', (name, read, contents) => {
  test('give columns that prune', async () => {
    ['1', '2', '__HIVE_DEFAULT_PARTITION__'].forEach((k, x) =>
      put(`${name}s/k=${k}/${name}`, contents(x)),
    );
    put(`${name}s/_SUCCESS`, '');
    const edf = read(path(`${name}s`));
    expect(
      await rowsOf(edf.pipe(aggregate({ n: rowCount() }, { by: ['k'] })), {
        scheduler: schedulers[1][1],
      }),
    ).toEqual([1, 2, null].map((k) => ({ k, n: 2 })));
    const scheduler = spyScheduler();
    const row = { x: 1, k: 2 };
    expect(await rowsOf(edf.pipe(where(col('k').eq(2))), { scheduler })).toEqual([row, row]);
    expect(scheduler.tasks.started).toBe(1);
  });
});

test("a CSV column that widens keeps its folders' columns, and its warning", async () => {
  const ones = '1\n'.repeat(400_000);
  put('late/k=1/a.csv', `x\n${ones}2.5\n${ones}${ones}`);
  put('late/k=2/a.csv', 'x\n1\n');
  const state = await finalOf(
    readCsv<Row>(path('late')).pipe(aggregate({ s: col('x').sum() }, { by: ['k'] })),
  );
  expect(state.rows()).toEqual([
    { k: 1, s: 1_200_002.5 },
    { k: 2, s: 1 },
  ]);
  expect(state.warnings).toEqual([expect.stringContaining('"x"')]);
});

describe('URLs', () => {
  const parquet = (data: number[]): Uint8Array =>
    readFileSync(
      hyparquetFile('served.parquet', {
        columnData: [{ name: 'x', type: 'INT32', data }],
        codec: 'UNCOMPRESSED',
        rowGroupSize: 20_000,
      }),
    );

  test('may escape a folder once more, and their queries make no columns', async () => {
    const urls = ['k=a%20b/0', 'k%3Dc%252Fd/1'].map(
      (name, x) => `${server.put(name, parquet([x]))}?p=1/q=2/r`,
    );
    expect(await rowsOf(readParquet(urls))).toEqual([
      { x: 0, k: 'a b' },
      { x: 1, k: 'c/d' },
    ]);
  });

  test('of many files are read by tasks that fetch their own footers', async () => {
    const [small, large] = [parquet([1]), parquet([...new Array(100_000).keys()])];
    const urls = Array.from({ length: 130 }, (_, i) =>
      server.put(`k=${i % 2}/${i}`, i < 8 ? large : small),
    );
    const edf = readParquet<Row>(urls).pipe(
      where(col('k').eq(1)),
      aggregate({ s: col('x').sum(), k: col('k').sum() }),
    );
    expect(await rowsOf(edf, { scheduler: schedulers[1][1] })).toEqual([
      { s: 4 * 4_999_950_000 + 61, k: 400_061 },
    ]);
  });
});
