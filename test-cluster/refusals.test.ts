import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { describe, expect, test } from '@jest/globals';
import { aggregate, col, readParquet, withOptions } from 'ballpark';
import { clusterScheduler, clusterWorker } from 'ballpark/cluster';
import { Queue } from 'bullmq';
import { freePort, startRedis } from '../benchmarks/support/cluster.js';
import { ballpark } from '../test/cli/support.js';
import { expectRows, failureOf, useWorkspace } from '../test/sources/support.js';
import { startFileServer } from '../test/support/file-server.js';
import { ROOT } from '../test/support/program.js';
import { finalRows } from '../test/support/states.js';
import { eventually, salesQuery, useClusters, type Cluster } from './support.js';

const workspace = await useWorkspace();
const start = useClusters();
const { shops, text, edf, expected } = await salesQuery(workspace);
const lastShop = (path: string) => readParquet(path).pipe(aggregate({ last: col('shop').max() }));
const LAST_SHOP = [{ last: 49_999 }];

test('the command runs a query on the workers', async () => {
  const { url } = await start(1);
  const { code, stdout, stderr } = await ballpark('--cluster', url, '-f', 'json', text);
  expect([code, stderr]).toEqual([0, '']);
  expectRows(JSON.parse(stdout), expected);
});

test('with no worker, a query says how to start one, and works once there is one', async () => {
  const { url, scheduler, on, queryKeys } = await start(0);
  expect(await failureOf(edf, { scheduler })).toMatchObject({
    code: 'WORKER_FAILED',
    message: `No worker is connected to ${url}. Start one with: ballpark worker --cluster ${url}`,
  });
  await eventually(async () => expect(await queryKeys()).toEqual([]), 2);
  const worker = await clusterWorker(url, { size: 1 });
  expectRows(await finalRows(edf.pipe(on)), expected);
  await worker.close();
});

test('with no Redis, a query and a worker both say so, without the password', async () => {
  const place = `127.0.0.1:${await freePort()}`;
  const flags = ['--cluster', `redis://ann:secret@${place}`];
  for (const { code, stderr } of await Promise.all([
    ballpark(...flags, text),
    ballpark('worker', ...flags),
  ])) {
    expect([code, stderr]).toEqual([
      1,
      `ballpark: Cannot use Redis at redis://${place}: connect ECONNREFUSED ${place}.\n`,
    ]);
  }
});

test('a password is used, and a wrong one is named as the cause', async () => {
  const server = await startRedis(undefined, '--requirepass', 's/cret');
  const urlWith = (password: string) => `redis://:${password}@127.0.0.1:${server.port}/3`;
  try {
    const worker = await clusterWorker(urlWith('s%2Fcret'), { size: 1 });
    const scheduler = clusterScheduler(urlWith('s%2Fcret'));
    expect(await finalRows(lastShop(shops).pipe(withOptions({ scheduler })))).toEqual(LAST_SHOP);
    const error = await failureOf(lastShop(shops), {
      scheduler: clusterScheduler(urlWith('guess')),
    });
    expect(error.message).toContain('WRONGPASS');
    expect([error.message.includes('guess'), error.cause]).toEqual([false, undefined]);
    await Promise.all([scheduler.close(), worker.close()]);
  } finally {
    await server.stop();
  }
});

test('a database that does not exist is not replaced by the first', async () => {
  const { url, redis } = await start(0);
  const scheduler = clusterScheduler(`${url}/99`);
  const failure = { message: expect.stringContaining('DB index is out of range') };
  await Promise.all([
    expect(failureOf(lastShop(shops), { scheduler })).resolves.toMatchObject(failure),
    expect(clusterWorker(`${url}/99`)).rejects.toMatchObject(failure),
  ]);
  await scheduler.close();
  expect(await redis.keys('*')).toEqual([]);
});

test('workers of another version are named, and serve beside the right ones', async () => {
  const copy = workspace.path('other');
  cpSync(join(ROOT, 'dist'), join(copy, 'dist'), { recursive: true });
  cpSync(join(ROOT, 'package.json'), join(copy, 'package.json'));
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  const command = join(copy, 'dist/cli.cjs');
  writeFileSync(
    command,
    readFileSync(command, 'utf8').replace(/"[\d.]+\+[\da-f]{8}"/, '"0.0.1+old"'),
  );

  const cluster = await start(0);
  await cluster.addWorker([], command);
  const { message } = await failureOf(edf, { scheduler: cluster.scheduler });
  expect(message).toMatch(/run Ballpark "0.0.1\+old", and take no task from this version/);
  await cluster.addWorker();
  expectRows(await finalRows(edf.pipe(cluster.on)), expected);
});

describe('a confined worker', () => {
  test('reads its folders, and nothing that a link in them leads out to', async () => {
    const folder = workspace.path('allowed');
    mkdirSync(folder);
    cpSync(shops, join(folder, 'own.parquet'));
    symlinkSync(shops, join(folder, 'link.parquet'));
    const cluster = await start(0);
    await cluster.addWorker(['--allow', folder]);
    expect(await finalRows(lastShop(join(folder, 'own.parquet')).pipe(cluster.on))).toEqual(
      LAST_SHOP,
    );
    for (const path of [shops, join(folder, 'link.parquet')]) {
      expect(await failureOf(lastShop(path), { scheduler: cluster.scheduler })).toMatchObject({
        code: 'FILE_UNREADABLE',
        message: expect.stringContaining(`may not read ${JSON.stringify(path)}`),
      });
    }
  });

  test('reads its URLs, and follows no redirect out of them', async () => {
    const server = await startFileServer();
    const [open, secret] = ['open/a', 'secret/a'].map((name) =>
      server.put(name, readFileSync(shops)),
    );
    server.fault = (reply, { url }) =>
      url === '/open/moved' ? { status: 302, headers: { location: `${secret}?key=k` } } : reply;
    const cluster = await start(0);
    await cluster.addWorker(['--allow', `${server.origin}/open`]);
    expect(await finalRows(lastShop(open).pipe(cluster.on))).toEqual(LAST_SHOP);
    for (const url of [secret, `${server.origin}/open/moved`]) {
      const { message } = await failureOf(lastShop(url), { scheduler: cluster.scheduler });
      expect(message).toContain(`may not read "${secret}"`);
    }
    await server.close();
  });
});

describe('a job that no client of this version would send', () => {
  /** Queues an altered copy of a real job, and gives the letter that answers it. */
  async function answerTo(cluster: Cluster, alter: (order, tasks) => void) {
    const run = lastShop(shops).pipe(cluster.on).subscribe();
    await eventually(async () => expect(await cluster.redis.keys('*:wait')).toHaveLength(1));
    const [wait] = await cluster.redis.keys('*:wait');
    const queue = new Queue(wait.split(':')[1], { connection: cluster.redis, prefix: 'ballpark' });
    const [{ data }] = await queue.getJobs(['wait']);
    run.unsubscribe();
    const [order, tasks] = [
      { ...data, client: 'test', lease: 'test' },
      deserialize(Buffer.from(data.tasks, 'base64')),
    ];
    alter(order, tasks);
    if (order.tasks === data.tasks) order.tasks = serialize(tasks).toString('base64');
    await cluster.redis.hset('ballpark:run:test', 'open', '');
    await queue.add('tasks', order);
    await cluster.addWorker();
    const [, letter] = await cluster.redis.blpopBuffer('ballpark:inbox:test', 20);
    expect(await finalRows(lastShop(shops).pipe(cluster.on))).toEqual(LAST_SHOP);
    return deserialize(letter);
  }

  test('is refused if it states another version', async () => {
    const { failure } = await answerTo(await start(0), (order) => (order.version = '9.9.9'));
    expect(failure.message).toMatch(/runs Ballpark ".*", and takes no task from "9.9.9"/);
  });

  test('is refused if it names a module', async () => {
    const mark = workspace.path('mark');
    const module = workspace.write(
      'mark.mjs',
      `(await import('node:fs')).writeFileSync(${JSON.stringify(mark)}, '');`,
    );
    const step = {
      kind: 'mapPartition',
      mapper: { url: pathToFileURL(module).href, name: 'default' },
    };
    const { failure } = await answerTo(await start(0), (_, [task]) =>
      task.branches[0].unshift(step),
    );
    expect([failure.code, existsSync(mark)]).toEqual(['UNSUPPORTED', false]);
  });

  test('is answered with an error if it is garbled', async () => {
    const { failure } = await answerTo(await start(0), (order) => (order.tasks = 'AAAA'));
    expect(failure.message).toMatch(/deserialize/);
  });
});
