import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, test } from '@jest/globals';
import {
  aggregate,
  col,
  fromRows,
  inlineScheduler,
  join,
  mapPartitions,
  readCsv,
  readJson,
  readParquet,
  rowCount,
  selectDistinct,
  sql,
  withOptions,
  type Edf,
  type TaskScheduler,
} from 'ballpark';
import { generateTpch } from '../benchmarks/tpch/generator/index.js';
import { tpchSql } from '../benchmarks/tpch/queries.sql.js';
import { tablesOf } from '../benchmarks/tpch/tables.js';
import { expectRows, failureOf, sqlString, useWorkspace } from '../test/sources/support.js';
import { startFileServer } from '../test/support/file-server.js';
import { finalRows, statesOf } from '../test/support/states.js';
import { eventually, salesQuery, startCluster } from './support.js';

const workspace = await useWorkspace();
const cluster = await startCluster(2);
afterAll(cluster.close);
const { sales, shops, edf, expected } = await salesQuery(workspace);

const SCALE = 0.02;
const files = await generateTpch({ scale: SCALE, folder: workspace.path(), rowGroupSize: 2048 });
for (const [name, path] of Object.entries(files))
  await workspace.query(`CREATE VIEW ${name} AS FROM ${sqlString(path)}`);

const callsOf = async (command: string) =>
  Number(
    new RegExp(`cmdstat_${command}:calls=(\\d+)`).exec(
      await cluster.redis.info('commandstats'),
    )?.[1] ?? 0,
  );

test.each(Array.from({ length: 22 }, (_, i) => i + 1))(
  'Q%d ends equal to DuckDB',
  async (query) => {
    const text = tpchSql(SCALE)[query];
    const rows = await finalRows(sql(text, { tables: tablesOf(files) }).pipe(cluster.on));
    expectRows(rows, await workspace.query(text));
  },
);

test('a seed gives the same estimates and the same floats as a local run', async () => {
  const mean = readParquet(sales).pipe(aggregate({ x: col('amount').sqrt().sum() }));
  const rowsOn = async (scheduler: TaskScheduler) =>
    (await statesOf(mean.pipe(withOptions({ scheduler, seed: 7, pace: 0 })))).map((state) =>
      state.rows(),
    );
  expect(await rowsOn(cluster.scheduler)).toEqual(await rowsOn(inlineScheduler));
});

test('queries share a scheduler at the same time, and leave nothing', async () => {
  const answers = await Promise.all([1, 2, 3].map(() => finalRows(edf.pipe(cluster.on))));
  for (const rows of answers) expectRows(rows, expected);
  await eventually(async () => expect(await cluster.queryKeys()).toEqual([]));
});

test("a join's table is written once, and fetched once by each worker", async () => {
  const fetches = [];
  const monitor = await cluster.redis.monitor();
  monitor.on('monitor', (_, [command, key]) => {
    if (/^h(get|set)$/i.test(command) && key.startsWith('ballpark:run:'))
      fetches.push(command.toLowerCase());
  });
  expectRows(await finalRows(edf.pipe(cluster.on)), expected);
  monitor.disconnect();
  // One more write opens each of the run's two phases.
  expect(fetches.sort()).toEqual(['hget', 'hget', 'hset', 'hset', 'hset']);
});

describe('sources', () => {
  const totals = aggregate({ n: rowCount(), total: col('amount').sum() });
  const TOTALS = [{ n: 1_024_000, total: (1_024_000 * 1_023_999) / 2 }];
  const copy = async (name: string) => {
    await workspace.query(`COPY (FROM ${sqlString(sales)}) TO ${sqlString(workspace.path(name))}`);
    return workspace.path(name);
  };
  const repliesFor = async (source: Edf) => {
    await cluster.redis.config('RESETSTAT');
    expect(await finalRows(source.pipe(totals, cluster.on))).toEqual(TOTALS);
    return callsOf('rpush');
  };

  test('text files are read by the workers', async () => {
    expect(await repliesFor(readCsv(await copy('sales.csv')))).toBeGreaterThan(0);
    expect(await repliesFor(readJson(await copy('sales.jsonl')))).toBeGreaterThan(0);
  });

  test("a URL's bytes are fetched by the workers, and do not pass through Redis", async () => {
    const server = await startFileServer();
    const bytes = readFileSync(await copy('large.csv'));
    expect(await repliesFor(readCsv(server.put('large.csv', bytes)))).toBeGreaterThan(0);
    const sent = Number(/total_net_input_bytes:(\d+)/.exec(await cluster.redis.info('stats'))?.[1]);
    expect(sent).toBeLessThan(bytes.length / 20);
    const url = server.put('sales.parquet', readFileSync(sales));
    expect(await repliesFor(readParquet(url))).toBeGreaterThan(0);
    await server.close();
  });

  test('a stream and a Blob stay with the client', async () => {
    expect(await repliesFor(readCsv(await copy('sales.csv.gz')))).toBe(0);
    expect(await repliesFor(readParquet(new Blob([readFileSync(sales)])))).toBe(0);
  });

  test('rows in memory join a file', async () => {
    const few = fromRows([{ shop: 3, owner: 'Ann' }]);
    expect(await finalRows(readParquet(shops).pipe(join(few, { on: 'shop' }), cluster.on))).toEqual(
      [{ shop: 3, city: 'city 3', owner: 'Ann' }],
    );
  });
});

test("a module of the user's runs in the client's process", async () => {
  const path = workspace.write('pid.mjs', 'export default () => [{ pid: process.pid }];');
  const pids = readParquet(shops).pipe(
    mapPartitions({ module: pathToFileURL(path) }, { types: { pid: 'int32' } }),
    selectDistinct('pid'),
  );
  expect(await finalRows(pids.pipe(cluster.on))).toEqual([{ pid: process.pid }]);
});

test("a task's error keeps its class, code and message", async () => {
  const bad = readParquet(sales).pipe(aggregate({ x: col('amount').ln().sum() }));
  const [remote, local] = [
    await failureOf(bad, { scheduler: cluster.scheduler }),
    await failureOf(bad),
  ];
  expect([remote.code, remote.message]).toEqual(['INVALID_VALUE', local.message]);
});
