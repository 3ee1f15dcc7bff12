import { expect, test } from '@jest/globals';
import { withOptions } from 'ballpark';
import { firstValueFrom } from 'rxjs';
import { start as startCommand } from '../test/cli/support.js';
import { expectRows, useWorkspace } from '../test/sources/support.js';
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

test('a program ends by itself after its query, with or without a stop', async () => {
  const cluster = await start(1);
  const progress = await outputOf(`
    import { aggregate, col, finalState, readParquet, withOptions } from 'ballpark';
    import { clusterScheduler } from 'ballpark/cluster';
    import { firstValueFrom } from 'rxjs';
    const total = readParquet(${JSON.stringify(sales)}).pipe(
      aggregate({ total: col('amount').sum() }),
      withOptions({ scheduler: clusterScheduler('${cluster.url}') }),
    );
    console.log(JSON.stringify([(await finalState(total)).isFinal, (await firstValueFrom(total)).isFinal]));`);
  expect(progress).toEqual([true, false]);
  await expectNoQueryKeys(cluster, 2);
});

test('Ctrl-C removes the jobs of the command', async () => {
  const cluster = await start(0);
  const client = startCommand('--cluster', cluster.url, text);
  await eventually(async () => expect(await waitingJobs(cluster)).toBe(1));
  client.child.kill('SIGINT');
  expect((await client.ending).code).toBe(130);
  expect(await cluster.queryKeys()).toEqual([]);
});
