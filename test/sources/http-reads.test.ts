import { readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import {
  aggregate,
  col,
  explain,
  join,
  limit,
  readParquet,
  rowCount,
  select,
  withOptions,
} from 'ballpark';
import fc from 'fast-check';
import { firstValueFrom } from 'rxjs';
import { delayedBy } from '../support/file-server.js';
import { outputOf } from '../support/program.js';
import {
  afterOpening,
  OPENING_CALLS,
  sampleIn,
  totalsOf,
  until,
  useServers,
} from './http-support.js';
import {
  expectRows,
  failureOf,
  rowsOf,
  sqlString,
  statesOf,
  useSchedulers,
  useWorkspace,
} from './support.js';

const workspace = await useWorkspace();
const serve = useServers();
const { path, bytes, totals } = await sampleIn(workspace);

const ROWS = 400_000;
const amounts = Float64Array.from({ length: ROWS }, (_, i) => i);

function oneGroup(pageSize: number, offsetIndex: boolean): Uint8Array {
  const columnData = [{ name: 'amount', data: amounts, type: 'DOUBLE' as const, offsetIndex }];
  const options = { columnData, pageSize, rowGroupSize: ROWS, codec: 'UNCOMPRESSED' as const };
  return readFileSync(workspace.hyparquetFile('group.parquet', options));
}

const SPLIT: [name: string, file: Uint8Array, firstShare: number, mostCalls: number][] = [
  ['an offset index', oneGroup(8 << 10, true), 0.3, 25],
  ['hundreds of pages', oneGroup(8 << 10, false), 1.1, 5],
  ['a few pages', oneGroup(320 << 10, false), 0.7, 35],
  ['one page', oneGroup(8 << 20, false), 1.1, 5],
];

describe.each(useSchedulers())('%s', (_, scheduler) => {
  it('gives the states of the local file, from one request for each row group', async () => {
    const server = await serve();
    const statesFrom = async (input: string): Promise<unknown> =>
      (await statesOf(totalsOf(input), { scheduler, order: 'random' })).map((state) => [
        state.progress,
        state.rows(),
      ]);
    expect(await statesFrom(server.put('a', bytes))).toEqual(await statesFrom(path));
    // The start of the first group came with the file's size.
    expect(server.calls.length).toBeLessThanOrEqual(OPENING_CALLS + 10);
    expect(server.counts.bytes).toBeLessThan(bytes.length / 3);
  });

  it.each(SPLIT)('splits a row group with %s', async (_, file, firstShare, mostCalls) => {
    const sumOf = (url: string) =>
      readParquet(url).pipe(
        aggregate({ sum: col('amount').sum() }),
        withOptions({ scheduler, partitionRows: ROWS / 20 }),
      );
    const [full, early] = [await serve(), await serve()];
    expect(await rowsOf(sumOf(full.put('a', file)), { scheduler })).toEqual([
      { sum: (ROWS * (ROWS - 1)) / 2 },
    ]);
    expect(full.calls.length).toBeLessThanOrEqual(mostCalls);
    expect(full.counts.bytes).toBeLessThan(1.2 * file.length);
    await firstValueFrom(sumOf(early.put('a', file)));
    expect(early.counts.bytes).toBeLessThan(firstShare * file.length);
  });

  it('reads any columns in any pieces as from the local file', async () => {
    const server = await serve();
    const rows = Array.from({ length: 3000 }, (_, i) => i);
    const paged = (offsetIndex: boolean): string =>
      workspace.hyparquetFile(`paged-${offsetIndex}.parquet`, {
        pageSize: 500,
        rowGroupSize: 2000,
        columnData: [
          { name: 'a', data: rows.map((i) => (i % 7 ? i : null)), type: 'INT32', offsetIndex },
          { name: 'b', data: rows.map((i) => `kind ${i % 5}`), type: 'STRING', offsetIndex },
          { name: 'c', data: rows.map((i) => `${i}`.repeat(60)), type: 'STRING', offsetIndex },
        ],
      });
    const nested = await workspace.duckDbFile(
      'nested.parquet',
      `SELECT [i, NULL] AS a, {x: i, y: 'y'} AS b, (i % 3)::TEXT AS c FROM range(3000) t(i)`,
    );
    const files = fc.constantFrom(paged(true), paged(false), nested);
    const names = fc.shuffledSubarray(['a', 'b', 'c'], { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(
        files,
        names,
        fc.integer({ min: 150, max: 3000 }),
        async (file, columns, partitionRows) => {
          const read = (input: string) =>
            rowsOf(readParquet(input).pipe(select(...columns)), { scheduler, partitionRows });
          expectRows(await read(server.put('a', readFileSync(file))), await read(file));
        },
      ),
      { seed: 6, numRuns: 8 },
    );
  });

  it("fetches the partitions of a merge join's right side once", async () => {
    const [left, right] = [await serve(), await serve()];
    const items = await workspace.duckDbFile(
      'items.parquet',
      'SELECT i // 4 AS key FROM range(81920) t(i)',
      'ROW_GROUP_SIZE 2048',
    );
    const query = readParquet(left.put('a', readFileSync(items))).pipe(
      join(readParquet(right.put('a', bytes)), { on: { key: 'id' } }),
      aggregate({ sum: col('amount').sum() }),
    );
    expect(await explain(query)).toMatch(/merge/i);
    right.calls.length = 0;
    const expected = await workspace.query(
      `SELECT sum(amount) AS sum FROM ${sqlString(items)} JOIN ${sqlString(path)} ON key = id`,
    );
    expectRows(await rowsOf(query, { scheduler, order: 'random' }), expected);
    expect(right.calls.length).toBeLessThanOrEqual(OPENING_CALLS + 10);
  });

  it('opens many URLs at once, within bounds, among local files', async () => {
    const server = await serve(delayedBy(10));
    const small = readFileSync(
      await workspace.duckDbFile('small.parquet', 'SELECT 1::INT AS amount'),
    );
    const urls = Array.from({ length: 150 }, (_, i) => server.put(`${i}`, small));
    const count = readParquet([...urls, path]).pipe(aggregate({ n: col('amount').count() }));
    expect(await rowsOf(count, { scheduler })).toEqual([{ n: 150 + 20480 }]);
    expect(server.calls).toHaveLength(150);
    expect(server.counts.mostOpen).toBeGreaterThan(4);
    expect(server.counts.mostOpen).toBeLessThanOrEqual(16);
  });

  it('fetches little ahead at first, lets other queries run meanwhile, and closes on unsubscribe', async () => {
    const server = await serve(afterOpening(() => undefined));
    const subscription = totalsOf(server.put('a', bytes))
      .pipe(withOptions({ scheduler, order: 'file' }))
      .subscribe();
    await until(() => server.calls.length > OPENING_CALLS);
    expectRows(await rowsOf(totalsOf(path), { scheduler }), totals);
    expect(server.counts.open).toBeGreaterThan(0);
    expect(server.calls.length).toBeLessThanOrEqual(OPENING_CALLS + 3);
    subscription.unsubscribe();
    await until(() => server.counts.open === 0);
  });
});

it('fetches a long footer in two requests, and no column for a count', async () => {
  const server = await serve();
  const columnData = [{ name: 'a', data: Int32Array.from({ length: 1200 }, (_, i) => i) }];
  const file = workspace.hyparquetFile('long.parquet', { columnData, rowGroupSize: 1 });
  const count = readParquet(server.put('a', readFileSync(file))).pipe(aggregate({ n: rowCount() }));
  expect(await rowsOf(count)).toEqual([{ n: 1200 }]);
  expect(server.calls).toHaveLength(OPENING_CALLS + 1);
});

it('fetches one row group for the first rows', async () => {
  const server = await serve();
  expect(await rowsOf(readParquet(server.put('a', bytes)).pipe(limit(2)))).toHaveLength(2);
  expect(server.calls).toHaveLength(OPENING_CALLS + 1);
});

it('names the first bad URL of a list, and closes the other requests', async () => {
  const server = await serve((reply, { url }) => (url === '/slow' ? undefined : reply));
  const urls = [
    server.put('a', bytes),
    ...['b', 'c', 'slow'].map((name) => `${server.origin}/${name}`),
  ];
  expect((await failureOf(readParquet(urls))).message).toContain(`"${urls[1]}"`);
  await until(() => server.counts.open === 0);
});

it('lets the process end after an answer, and after an unsubscribe at any stage', async () => {
  const servers = await Promise.all([
    serve(),
    serve(() => undefined),
    serve(afterOpening(() => undefined)),
    serve(afterOpening(() => ({ status: 503, headers: { 'retry-after': '59' } }))),
    serve(
      afterOpening((reply, { headers }) => (headers.range ? { ...reply, status: 200 } : undefined)),
    ),
  ]);
  const output = await outputOf(`
    import { finalState, readParquet, withOptions, workerPool } from 'ballpark';
    const scheduler = workerPool({ size: 1 });
    const [good, ...stalled] = ${JSON.stringify(servers.map((server) => server.put('a', bytes)))}.map((url) =>
      readParquet(url, { timeoutMs: 600000 }).pipe(withOptions({ scheduler, partitionRows: 500 })),
    );
    const subscriptions = stalled.map((edf) => edf.subscribe());
    console.log((await finalState(good)).numRows);
    for (const subscription of subscriptions) subscription.unsubscribe();
  `);
  expect(output).toBe(20480);
  for (const server of servers.slice(2)) expect(server.calls.length).toBeGreaterThan(OPENING_CALLS);
});
