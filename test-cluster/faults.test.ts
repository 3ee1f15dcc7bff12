import { once } from 'node:events';
import { copyFileSync, rmSync, truncateSync, writeFileSync, readFileSync } from 'node:fs';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { aggregate, col, readParquet, withOptions } from 'ballpark';
import { clusterScheduler, clusterWorker } from 'ballpark/cluster';
import { Worker } from 'bullmq';
import { expectRows, useWorkspace } from '../test/sources/support.js';
import { errorOf, finalRows } from '../test/support/states.js';
import { eventually, finalRowsDespite, salesQuery, useClusters, type Cluster } from './support.js';

const workspace = await useWorkspace();
const start = useClusters();
const { sales, edf, expected } = await salesQuery(workspace);

const FAULTS: [string, number, (cluster: Cluster) => Promise<unknown>][] = [
  ['one of two workers is killed', 2, ({ workers }) => workers[0].stop()],
  [
    'a worker is told to stop',
    2,
    async ({ workers }) => expect(await workers[0].stop('SIGTERM')).toBe(0),
  ],
  ['a worker is added', 1, (cluster) => cluster.addWorker()],
  [
    'the only worker is killed, and another comes later',
    1,
    async (cluster) => {
      await cluster.workers[0].stop();
      await sleep(6000);
      await cluster.addWorker();
    },
  ],
  [
    'a worker freezes until its jobs have gone to another, and then answers them too',
    2,
    async ({ workers: [{ child }], redis }) => {
      child.kill('SIGSTOP');
      const [key] = await redis.keys('*:events');
      await sleep(1000);
      while ((await redis.llen(key.replace(/events$/, 'active'))) > 0) await sleep(10);
      child.kill('SIGCONT');
    },
  ],
  [
    'every connection is cut, again and again',
    2,
    async ({ redis }) => {
      for (let i = 0; i < 4; i++) {
        await redis.client('KILL', 'TYPE', 'normal');
        await sleep(250);
      }
    },
  ],
  ['Redis is emptied', 2, ({ redis }) => redis.flushall()],
  [
    'Redis is killed, and starts again with nothing',
    2,
    async (cluster) => {
      await cluster.stopRedis();
      await sleep(4000);
      await cluster.startRedisAgain();
    },
  ],
];

test.each(FAULTS)('the answer is exact if %s', async (_, workers, fault) => {
  const cluster = await start(workers);
  expectRows(await finalRowsDespite(edf.pipe(cluster.on), () => fault(cluster)), expected);
  expectRows(await finalRows(edf.pipe(cluster.on)), expected);
});

test("a lost job is sent again without its join's table", async () => {
  const cluster = await start(1);
  const {
    redis,
    workers: [{ child }],
  } = cluster;
  const JOBS = 'ballpark:tasks-*:*-*-*-*-????????????';
  const loseJobs = async () => {
    child.kill('SIGSTOP');
    await sleep(200);
    const leases = await redis.keys('*:run:*');
    await redis.del(await redis.keys(JOBS));
    await eventually(async () => expect(await redis.keys(JOBS)).not.toEqual([]), 3);
    expect(await redis.keys('*:run:*')).toEqual(leases);
  };
  const act = () => loseJobs().finally(() => child.kill('SIGCONT'));
  expectRows(await finalRowsDespite(edf.pipe(cluster.on), act), expected);
});

test('a job that is delivered twice is merged once', async () => {
  const cluster = await start(2);
  const monitor = await cluster.redis.monitor();
  let copies = 0;
  const reader = cluster.redis.duplicate();
  // Whatever letter is at the head of the client's inbox goes in once more.
  const COPY = `local letter = redis.call('LINDEX', KEYS[1], 0)
    if letter then redis.call('LPUSH', KEYS[1], letter) return 1 end return 0`;
  monitor.on('monitor', (_, [command, key]) => {
    if (command === 'RPUSH')
      void reader.eval(COPY, 1, key).then(
        (made) => (copies += Number(made)),
        () => 0,
      );
  });
  expectRows(await finalRows(edf.pipe(cluster.on, withOptions({ pace: 0 }))), expected);
  [monitor, reader].forEach((each) => each.disconnect());
  expect(copies).toBeGreaterThan(0);
});

test("the answer is exact if the client's network swallows all that it is sent", async () => {
  const cluster = await start(2);
  const sockets = new Set<Socket>();
  const proxy = createServer((near) => {
    const far = connect(cluster.port, '127.0.0.1');
    near.pipe(far).pipe(near);
    for (const socket of [near, far]) sockets.add(socket.on('error', () => undefined));
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  const scheduler = clusterScheduler(`redis://127.0.0.1:${(proxy.address() as AddressInfo).port}`);
  const swallow = async () => sockets.forEach((socket) => socket.unpipe().resume());
  try {
    expectRows(await finalRowsDespite(edf.pipe(withOptions({ scheduler })), swallow), expected);
  } finally {
    await scheduler.close();
    sockets.forEach((socket) => socket.destroy());
    proxy.close();
  }
});

test('a job that has outlived too many workers fails its query', async () => {
  const cluster = await start(0);
  const failure = errorOf(edf.pipe(cluster.on));
  await eventually(async () => expect(await cluster.redis.keys('*:wait')).toHaveLength(1));
  const [wait] = await cluster.redis.keys('*:wait');
  const options = { connection: cluster.redis, prefix: 'ballpark', lockDuration: 100 };
  const doomed = new Worker(wait.split(':')[1], null, options);
  const { id = '' } = await doomed.getNextJob('token');
  // BullMQ's count of the times that a job has stalled.
  await cluster.redis.hset(doomed.toKey(id), 'stc', 3);
  await doomed.close(true);
  const worker = await clusterWorker(cluster.url, { size: 1 });
  expect(await failure.finally(worker.close)).toMatchObject({
    code: 'WORKER_FAILED',
    message: expect.stringMatching(/gave up a task.*stalled/),
  });
});

describe('a query ends with an error if, for good,', () => {
  test('its last worker is gone', async () => {
    const cluster = await start(1, { timeoutMs: 1000 });
    await expect(
      finalRowsDespite(edf.pipe(cluster.on), cluster.workers[0].stop),
    ).rejects.toMatchObject({
      code: 'WORKER_FAILED',
      message: expect.stringContaining('No worker is connected'),
    });
  });

  test('Redis is gone', async () => {
    const cluster = await start(1, { timeoutMs: 1000 });
    await expect(finalRowsDespite(edf.pipe(cluster.on), cluster.stopRedis)).rejects.toMatchObject({
      code: 'NETWORK_FAILED',
      message: expect.stringContaining(`Cannot use Redis at ${cluster.url}`),
    });
  });

  test('Redis is full, though all of its jobs are queued', async () => {
    const cluster = await start(1, { timeoutMs: 2000 });
    const fill = async () => {
      cluster.workers[0].child.kill('SIGSTOP');
      await sleep(500);
      await cluster.redis.config('SET', 'maxmemory', '1');
      cluster.workers[0].child.kill('SIGCONT');
    };
    await expect(finalRowsDespite(edf.pipe(cluster.on), fill)).rejects.toMatchObject({
      code: 'NETWORK_FAILED',
      message: expect.stringContaining('maxmemory'),
    });
  });

  test('its scheduler is closed', async () => {
    const cluster = await start(1);
    const close = () => cluster.scheduler.close();
    await expect(finalRowsDespite(edf.pipe(cluster.on), close)).rejects.toThrow('was closed');
    expectRows(await finalRows(edf.pipe(cluster.on)), expected);
  });
});

test.each([
  ['deleted', (path: string) => rmSync(path)],
  ['truncated', (path: string) => truncateSync(path, 1000)],
  [
    'rewritten within its second',
    (path: string) => writeFileSync(path, readFileSync(sales), { flag: 'r+' }),
  ],
])('a file that is %s in mid-run gives an error', async (_, change) => {
  const cluster = await start(1);
  const path = workspace.path('changing.parquet');
  copyFileSync(sales, path);
  const total = readParquet(path).pipe(aggregate({ total: col('amount').sum() }), cluster.on);
  await expect(finalRowsDespite(total, async () => change(path))).rejects.toMatchObject({
    code: 'FILE_CHANGED',
  });
});
