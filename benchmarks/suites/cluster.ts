import { sql, withOptions, workerPool, type TaskScheduler } from 'ballpark';
import { clusterScheduler } from 'ballpark/cluster';
import { Redis } from 'ioredis';
import { startRedis, startWorker } from '../support/cluster.js';
import { differenceBetween } from '../support/compare.js';
import { createViews, duckDbRows, openDuckDb } from '../support/duckdb.js';
import { geometricMean, medians, repeat, timeEdf } from '../support/measure.js';
import { printTarget, startTable } from '../support/report.js';
import { tpchSql } from '../tpch/queries.sql.js';
import { tablesOf, tpchFiles } from '../tpch/tables.js';
import { THREADS, warmUpsAt, type Settings } from './settings.js';

type Figure = 'localMs' | 'clusterMs' | 'firstMs' | 'tasks' | 'bytes' | 'clientMs' | 'redisMs';
type Result = Record<Figure, number> & { readonly query: number };
type Usage = Pick<Result, 'tasks' | 'bytes' | 'clientMs' | 'redisMs'>;

/** Counts the tasks of a scheduler, through the member that its public type leaves out. */
function countTasks(scheduler: TaskScheduler): () => number {
  const inner = scheduler as TaskScheduler & { run(...args: unknown[]): unknown };
  const run = inner.run.bind(inner);
  let count = 0;
  inner.run = (...args) => (count++, run(...args));
  return () => count;
}

async function usageOf(redis: Redis, tasks: number): Promise<Usage> {
  const info = await redis.info();
  const sum = (...names: string[]): number =>
    names.reduce((all, name) => all + Number(new RegExp(`^${name}:(.*)`, 'm').exec(info)?.[1]), 0);
  const { user, system } = process.cpuUsage();
  return {
    tasks,
    bytes: sum('total_net_input_bytes', 'total_net_output_bytes'),
    clientMs: (user + system) / 1000,
    redisMs: 1000 * sum('used_cpu_sys', 'used_cpu_user'),
  };
}

/** TPC-H on worker processes of one thread each, against a local pool of as many threads. */
export async function cluster({ scale, runs, queries }: Settings): Promise<void> {
  const files = await tpchFiles(scale);
  const db = await openDuckDb(THREADS);
  await createViews(db, files);
  const server = await startRedis();
  const workers = await Promise.all(Array.from({ length: THREADS }, () => startWorker(server.url)));
  const redis = new Redis(server.url);
  const [pool, remote] = [workerPool({ size: THREADS }), clusterScheduler(server.url)];
  const tasksSoFar = countTasks(remote);
  const tables = tablesOf(files);

  console.log(
    `cluster: TPC-H scale ${scale} from SQL, ${THREADS} workers, median of ${runs} runs\n`,
  );
  const ratioOf = ({ clusterMs, localMs }: Result): number => clusterMs / localMs;
  const printRow = startTable<Result>({
    Query: ({ query }) => `Q${query}`,
    'Pool, ms': ({ localMs }) => localMs,
    'Cluster, ms': ({ clusterMs }) => clusterMs,
    Ratio: ratioOf,
    'First rows, ms': ({ firstMs }) => firstMs,
    Tasks: ({ tasks }) => tasks,
    'Through Redis, kB a task': ({ bytes, tasks }) => bytes / 1000 / tasks,
    "Client's CPU, ms a task": ({ clientMs, tasks }) => clientMs / tasks,
    "Redis's CPU, ms a task": ({ redisMs, tasks }) => redisMs / tasks,
  });
  const results: Result[] = [];
  for (const query of queries) {
    const text = tpchSql(scale)[query];
    const expected = await duckDbRows(db, text);
    const timeOn = (scheduler: TaskScheduler): ReturnType<typeof timeEdf> =>
      timeEdf(sql(text, { tables }).pipe(withOptions({ scheduler })));
    const rounds = await repeat(warmUpsAt(scale), runs, async () => {
      const local = await timeOn(pool);
      const before = await usageOf(redis, tasksSoFar());
      const { final, finalMs, firstMs } = await timeOn(remote);
      const after = await usageOf(redis, tasksSoFar());
      const difference = differenceBetween(final.rows(), expected, { ordered: true });
      if (difference) throw new Error(`Q${query} differs from DuckDB: ${difference}`);
      const used = (name: keyof Usage): number => after[name] - before[name];
      return {
        ...{ localMs: local.finalMs, clusterMs: finalMs, firstMs, tasks: used('tasks') },
        ...{ bytes: used('bytes'), clientMs: used('clientMs'), redisMs: used('redisMs') },
      };
    });
    results.push({ query, ...medians(rounds) });
    printRow(results[results.length - 1]);
  }
  console.log();
  printTarget(
    'Cluster over the pool, geometric mean',
    geometricMean(results.map(ratioOf)),
    'at most',
    2,
  );
  printTarget('Cluster over the pool, worst query', Math.max(...results.map(ratioOf)), 'at most');

  await Promise.all([pool.close(), remote.close(), ...workers.map((worker) => worker.stop())]);
  redis.disconnect();
  await server.stop();
}
