import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, expect } from '@jest/globals';
import { readParquet, sql, withOptions, type Edf, type State } from 'ballpark';
import { clusterScheduler, type ClusterSchedulerOptions } from 'ballpark/cluster';
import { Redis } from 'ioredis';
import { lastValueFrom, tap } from 'rxjs';
import { startRedis, startWorker, type Started } from '../benchmarks/support/cluster.js';
import { sqlString, type Workspace } from '../test/sources/support.js';

export type Cluster = Awaited<ReturnType<typeof startCluster>>;

/** A Redis, workers in processes of their own, and a scheduler for them. */
export async function startCluster(workerCount: number, options?: ClusterSchedulerOptions) {
  let server = await startRedis();
  const { url, port } = server;
  const workers: Started[] = [];
  const addWorker = async (flags?: string[], command?: string) => {
    const worker = await startWorker(url, flags, command);
    workers.push(worker);
    return worker;
  };
  await Promise.all(Array.from({ length: workerCount }, () => addWorker()));
  const redis = new Redis(url, { maxRetriesPerRequest: null }).on('error', () => undefined);
  const scheduler = clusterScheduler(url, options);
  return {
    url,
    port,
    redis,
    scheduler,
    workers,
    addWorker,
    on: withOptions({ scheduler }),
    stopRedis: () => server.stop(),
    startRedisAgain: async () => void (server = await startRedis(port)),
    /** All but those that a queue and its workers have when they are idle. */
    queryKeys: async () =>
      (await redis.keys('*')).filter(
        (key) => !/:(workers|meta|id|events|marker|stalled-check|stalled)$/.test(key),
      ),
    close: async () => {
      await scheduler.close();
      redis.disconnect();
      await Promise.all([...workers, server].map((started) => started.stop()));
    },
  };
}

/** Gives each test a way to start clusters that end with it. */
export function useClusters(): typeof startCluster {
  const started: Cluster[] = [];
  afterEach(() => Promise.all(started.splice(0).map((cluster) => cluster.close())));
  return async (...args) => {
    started.push(await startCluster(...args));
    return started[started.length - 1];
  };
}

export async function eventually(check: () => Promise<void> | void, seconds = 15): Promise<void> {
  for (let tries = 10 * seconds; ; tries--) {
    try {
      return await check();
    } catch (error) {
      if (tries === 0) throw error;
    }
    await sleep(100);
  }
}

/** A join and an aggregate over 500 partitions, whose answer shows any that is lost or counted twice. */
export async function salesQuery(workspace: Workspace) {
  const sales = await workspace.duckDbFile(
    'sales.parquet',
    'SELECT (hash(i) % 50000)::INT AS shop, i AS amount FROM range(1024000) t(i)',
    'ROW_GROUP_SIZE 2048',
  );
  const shops = await workspace.duckDbFile(
    'shops.parquet',
    "SELECT i::INT AS shop, 'city ' || i % 7 AS city FROM range(50000) t(i)",
  );
  const textOver = (left: string, right: string) =>
    `SELECT city, count(*) AS n, sum(amount) AS total FROM ${left} JOIN ${right} USING (shop) GROUP BY city ORDER BY city`;
  const text = textOver(sqlString(sales), sqlString(shops));
  const tables = { sales: readParquet(sales), shops: readParquet(shops) };
  const edf = sql(textOver('sales', 'shops'), { tables });
  return { sales, shops, text, edf, expected: await workspace.query(text) };
}

/** The final rows of a run in whose middle something is done. */
export async function finalRowsDespite(edf: Edf, act: () => Promise<unknown>) {
  let acting: Promise<unknown> | undefined;
  const watch = ({ progress, isFinal }: State): void => {
    if ((progress ?? 0) > 0.2 && !isFinal) acting ??= act();
  };
  try {
    return (await lastValueFrom(edf.pipe(withOptions({ pace: 0 }), tap(watch)))).rows();
  } finally {
    expect(acting).toBeDefined();
    await acting;
  }
}
