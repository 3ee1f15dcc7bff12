import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { readParquet, withOptions } from 'ballpark';
import { clusterWorker } from 'ballpark/cluster';
import { firstValueFrom } from 'rxjs';
import { start as startCommand } from '../test/cli/support.js';
import { expectRows, useWorkspace } from '../test/sources/support.js';
import { startFileServer } from '../test/support/file-server.js';
import { outputOf } from '../test/support/program.js';
import { finalRows } from '../test/support/states.js';
import { eventually, salesQuery, useClusters, type Cluster } from './support.js';

const workspace = await useWorkspace();
const start = useClusters();
const { sales, text, edf, expected } = await salesQuery(workspace);

const waitingJobs = async ({ redis }: Cluster) => (await redis.keys('*:wait')).length;
const expectNoQueryKeys = (cluster: Cluster, seconds?: number) =>
  eventually(async () => expect(await cluster.queryKeys()).toEqual([]), seconds);

test('unsubscribing removes the jobs that wait, with no worker to take them', async () => {
  const cluster = await start(0);
  const run = edf.pipe(cluster.on).subscribe();
  await eventually(async () => expect(await waitingJobs(cluster)).toBe(1));
  run.unsubscribe();
  await expectNoQueryKeys(cluster, 2);
});

test('queries that are cancelled at any point leave nothing, and the next is exact', async () => {
  const cluster = await start(2);
  for (let ms = 0; ms < 150; ms += 5) {
    const run = edf.pipe(cluster.on).subscribe();
    await new Promise((resolve) => setTimeout(resolve, ms));
    run.unsubscribe();
    await firstValueFrom(edf.pipe(cluster.on, withOptions({ seed: ms })));
  }
  await expectNoQueryKeys(cluster, 5);
  expectRows(await finalRows(edf.pipe(cluster.on)), expected);
});

test('all that a killed client and a killed worker leave behind expires, and troubles no later worker', async () => {
  const cluster = await start(1);
  const client = startCommand('--cluster', cluster.url, '--states', text);
  await client.printed(/progress/);
  cluster.workers[0].child.kill('SIGSTOP');
  await eventually(async () => expect(await waitingJobs(cluster)).toBe(1));
  await new Promise((resolve) => setTimeout(resolve, 1000));
  client.child.kill('SIGKILL');
  await Promise.all([client.ending, cluster.workers[0].stop()]);

  const keys = await cluster.redis.keys('*');
  expect(keys.filter((key) => key.includes(':run:'))).toHaveLength(1);
  for (const key of keys) expect([key, await cluster.redis.pttl(key)]).not.toEqual([key, -1]);

  // As if the jobs had expired just before the lists that name them.
  for (const key of keys) if (/[\da-f]{12}$/.test(key)) await cluster.redis.del(key);
  await cluster.addWorker();
  await expectNoQueryKeys(cluster);
  expectRows(await finalRows(edf.pipe(cluster.on)), expected);
});

test('a program ends by itself soon after its query, with or without a stop', async () => {
  const cluster = await start(1);
  const output = await outputOf(`
    import { aggregate, col, finalState, readParquet, withOptions } from 'ballpark';
    import { clusterScheduler } from 'ballpark/cluster';
    import { firstValueFrom } from 'rxjs';
    const total = readParquet(${JSON.stringify(sales)}).pipe(
      aggregate({ total: col('amount').sum() }),
      withOptions({ scheduler: clusterScheduler('${cluster.url}') }),
    );
    const areFinal = [(await finalState(total)).isFinal, (await firstValueFrom(total)).isFinal];
    const endedAt = Date.now();
    process.on('exit', () => console.log(JSON.stringify({ areFinal, isPrompt: Date.now() - endedAt < 5000 })));`);
  expect(output).toEqual({ areFinal: [true, false], isPrompt: true });
  await expectNoQueryKeys(cluster, 2);
});

test('closing a scheduler fails the queries that wait for their turn too', async () => {
  const cluster = await start(0);
  const endings = Array.from({ length: 40 }, () =>
    finalRows(readParquet(sales).pipe(cluster.on)).catch(({ message }) => message),
  );
  await eventually(async () => expect(await waitingJobs(cluster)).toBe(1));
  await new Promise((resolve) => setTimeout(resolve, 500));
  await cluster.scheduler.close();
  for (const ending of await Promise.all(endings)) expect(ending).toContain('was closed');
  expect(await cluster.queryKeys()).toEqual([]);
});

test('a worker that is closed drops the tasks that it cannot finish', async () => {
  const [cluster, server] = await Promise.all([start(0), startFileServer()]);
  const url = server.put('sales.parquet', readFileSync(sales));
  const run = readParquet(url)
    .pipe(cluster.on)
    .subscribe({ error: () => undefined });
  await eventually(async () => expect(await waitingJobs(cluster)).toBe(1));
  server.fault = () => undefined;
  const troubles: Error[] = [];
  const worker = await clusterWorker(cluster.url, {
    size: 1,
    onError: (error) => troubles.push(error),
  });
  try {
    await eventually(() => expect(server.counts.open).toBeGreaterThan(0));
    await cluster.stopRedis();
    await eventually(() => expect(troubles).not.toEqual([]));
    await worker.close();
    await eventually(() => expect(server.counts.open).toBe(0), 2);
  } finally {
    run.unsubscribe();
    await server.close();
  }
});

test('Ctrl-C removes the jobs of the command', async () => {
  const cluster = await start(0);
  const client = startCommand('--cluster', cluster.url, text);
  await eventually(async () => expect(await waitingJobs(cluster)).toBe(1));
  client.child.kill('SIGINT');
  expect((await client.ending).code).toBe(130);
  expect(await cluster.queryKeys()).toEqual([]);
});
