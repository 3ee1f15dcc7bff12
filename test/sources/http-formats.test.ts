import { openAsBlob, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { tableToIPC } from 'apache-arrow';
import {
  aggregate,
  col,
  orderBy,
  readArrow,
  readCsv,
  readJson,
  readParquet,
  rowCount,
  where,
  type Edf,
} from 'ballpark';
import { sampleIn, useServers, withHeaders, type Input } from './http-support.js';
import { expectRows, failureOf, finalOf, rowsOf, useSchedulers, useWorkspace } from './support.js';

const workspace = await useWorkspace();
const serve = useServers();
const { path, bytes, totals } = await sampleIn(workspace);

const state = await finalOf(readParquet(path));
const rows = state.rows();
const csv = Buffer.from(
  ['id,kind,amount,note', ...rows.map((row) => Object.values(row).join())].join('\n'),
);
const lines = rows.map((row) => JSON.stringify(row));

const FORMATS: [name: string, read: (input: Input) => Edf, contents: Uint8Array][] = [
  ['a.csv', readCsv, csv],
  ['a.csv.gz', readCsv, gzipSync(csv, { level: 1 })],
  ['a.jsonl', readJson, Buffer.from(lines.join('\n'))],
  ['a.json', readJson, Buffer.from(`[${lines.join(',')}]`)],
  ['a.arrow', readArrow, tableToIPC(state.toArrow(), 'file')],
  ['a.arrows', readArrow, tableToIPC(state.toArrow(), 'stream')],
];

function totalled(table: Edf): Edf {
  return table.pipe(
    aggregate({ amount: col('amount').sum(), n: rowCount() }, { by: ['kind'] }),
    orderBy('kind'),
  );
}

describe.each(useSchedulers())('%s', (_, scheduler) => {
  const run = { scheduler, order: 'random', partitionRows: 4000 } as const;

  it.each(FORMATS)('reads %s from a URL and from a Blob on disk', async (name, read, contents) => {
    const server = await serve();
    expectRows(await rowsOf(totalled(read(server.put(name, contents))), run), totals);
    expect(server.calls.length).toBeLessThan(30);
    const blob = await openAsBlob(workspace.write(name, contents));
    expectRows(await rowsOf(totalled(read(blob)), run), totals);
  });

  it('reads a row that reaches far beyond its range', async () => {
    const server = await serve();
    const long = 'x'.repeat(1_500_000);
    const contents = Buffer.concat([
      csv,
      Buffer.from(`\n-1,0,0,"${long}"\n`),
      csv.subarray(csv.indexOf('\n') + 1),
    ]);
    for (const input of [server.put('a.csv', contents), new Blob([contents])]) {
      const [row] = await rowsOf(readCsv(input).pipe(where(col('id').lt(0))), run);
      expect(row.note === long).toBe(true);
    }
  });

  it('reads so many Parquet URLs that tasks open the footers, with the columns of their folders', async () => {
    const server = await serve();
    const small = readFileSync(
      await workspace.duckDbFile(
        'small.parquet',
        "SELECT 1::BIGINT AS id, 0::INT AS kind, 0::INT AS amount, '' AS note",
      ),
    );
    const urls = Array.from(
      { length: 140 },
      (_, i) => `${server.put(`part=${i % 2}/${i}`, i % 20 ? small : bytes)}?a/b=c/d`,
    );
    const counts = readParquet(urls).pipe(
      aggregate({ n: col('id').count() }, { by: ['part'] }),
      orderBy('part'),
    );
    expect(await rowsOf(counts, { scheduler })).toEqual([
      { part: 0, n: 63 + 7 * 20480 },
      { part: 1, n: 70 },
    ]);
    expect(server.counts.bytes).toBeLessThan(7 * bytes.length);
  });
});

it('reads a gzipped file that the server labels as an encoding', async () => {
  const server = await serve((reply) => withHeaders(reply, { 'content-encoding': 'gzip' }));
  expectRows(await rowsOf(totalled(readCsv(server.put('a.csv.gz', FORMATS[1][2])))), totals);
});

it('takes an empty object for an empty file, and names the line of a malformed row', async () => {
  const server = await serve();
  expect(await rowsOf(readJson(server.put('empty', new Uint8Array(0))))).toEqual([]);
  const url = server.put('bad', Buffer.concat([csv, Buffer.from('\n1,2,3,4,5\n')]));
  const { message } = await failureOf(totalled(readCsv(`${url}?key=SECRET`)));
  expect(message).toContain(`"${url}"`);
  expect(message).toMatch(/line 20,?482/i);
});
