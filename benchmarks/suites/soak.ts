import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql, withOptions, workerPool, type TaskScheduler } from 'ballpark';
import { clusterScheduler } from 'ballpark/cluster';
import fc from 'fast-check';
import { Redis } from 'ioredis';
import { lastValueFrom, NEVER, takeUntil, timer } from 'rxjs';
import { startRedis, startWorker } from '../support/cluster.js';
import { differenceBetween } from '../support/compare.js';
import { createViews, duckDbRows, openDuckDb, type Row } from '../support/duckdb.js';
import { collectGarbage } from '../support/garbage.js';
import { printTarget, startTable } from '../support/report.js';
import { generateTpch } from '../tpch/generator/index.js';
import { tpchSql } from '../tpch/queries.sql.js';
import { dataFolder, tablesOf } from '../tpch/tables.js';
import { THREADS, type Settings } from './settings.js';

const SCALE = 0.02;
const QUERIES = 2000;
const STRETCHES = 8;
const AT_ONCE = 3;
// Longer than a worker takes to notice that a run has ended.
const SETTLING_MS = 1200;

type Reading = Record<'queries' | 'liveMb' | 'residentMb' | 'threads' | 'files' | 'keys', number>;

interface Setting {
  readonly scheduler: TaskScheduler;
  /** All whose threads, files and resident memory count. It needs Linux's /proc. */
  readonly pids: readonly number[];
  countKeys(): Promise<number>;
}

async function readingOf({ pids, countKeys }: Setting, queries: number): Promise<Reading> {
  await sleep(SETTLING_MS);
  collectGarbage();
  const total = (of: (folder: string) => number): number =>
    pids.reduce((sum, pid) => sum + of(`/proc/${pid}`), 0);
  const residentKb = (folder: string): number =>
    Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`${folder}/status`, 'utf8'))?.[1]);
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return {
    queries,
    liveMb: (heapUsed + arrayBuffers) / 2 ** 20,
    residentMb: total(residentKb) / 1024,
    threads: total((folder) => readdirSync(`${folder}/task`).length),
    files: total((folder) => readdirSync(`${folder}/fd`).length),
    keys: await countKeys(),
  };
}

function judge(readings: readonly Reading[]): void {
  // The first half warms the compiler and the caches.
  const [half, end] = [readings[STRETCHES / 2 - 1], readings[STRETCHES - 1]];
  console.log();
  printTarget('Live memory, the end over halfway', end.liveMb / half.liveMb, 'at most', 1.1);
  printTarget('Resident memory, the same', end.residentMb / half.residentMb, 'at most', 1.1);
  for (const name of ['threads', 'files', 'keys'] as const)
    printTarget(`More ${name} than halfway`, end[name] - half[name], 'at most', 0);
  console.log();
}

/** TPC-H queries, a few at once, of which every third is cancelled at a random moment. */
export async function soak({ queries }: Settings): Promise<void> {
  const folder = dataFolder('tpch-soak');
  const files = await generateTpch({ scale: SCALE, folder, rowGroupSize: 8192 });
  const db = await openDuckDb(THREADS);
  await createViews(db, files);
  const [texts, tables, answers] = [tpchSql(SCALE), tablesOf(files), new Map<number, Row[]>()];
  for (const query of queries) answers.set(query, await duckDbRows(db, texts[query]));
  db.closeSync();
  const pick = fc.tuple(fc.nat(queries.length - 1), fc.nat(1000));
  const picks = fc.sample(pick, { numRuns: QUERIES, seed: 1, unbiased: true });

  const run = async (name: string, setting: Setting): Promise<void> => {
    const lastMs = new Map<number, number>();
    let [next, cancelled] = [0, 0];
    const runOne = async (seed: number): Promise<void> => {
      const [query, moment] = [queries[picks[seed][0]], picks[seed][1] / 1000];
      const cut = seed % 3 === 0 ? timer(0.8 * moment * (lastMs.get(query) ?? 20)) : NEVER;
      const edf = sql(texts[query], { tables }).pipe(
        withOptions({ scheduler: setting.scheduler, seed }),
      );
      const startedAt = performance.now();
      const state = await lastValueFrom(edf.pipe(takeUntil(cut)), { defaultValue: undefined });
      if (!state?.isFinal) return void cancelled++;
      lastMs.set(query, Math.min(performance.now() - startedAt, lastMs.get(query) ?? Infinity));
      const difference = differenceBetween(state.rows(), answers.get(query) ?? [], {
        ordered: true,
      });
      if (difference) throw new Error(`Q${query} differs from DuckDB: ${difference}`);
    };
    console.log(`soak: ${name}\n`);
    const printRow = startTable<Reading>({
      Queries: (reading) => reading.queries,
      Cancelled: () => cancelled,
      "Client's live memory, MB": (reading) => reading.liveMb,
      'Resident, all processes, MB': (reading) => reading.residentMb,
      Threads: (reading) => reading.threads,
      'Open files': (reading) => reading.files,
      'Redis keys': (reading) => reading.keys,
    });
    const readings: Reading[] = [];
    for (let end = QUERIES / STRETCHES; end <= QUERIES; end += QUERIES / STRETCHES) {
      const lane = async (): Promise<void> => {
        while (next < end) await runOne(next++);
      };
      await Promise.all(Array.from({ length: AT_ONCE }, lane));
      readings.push(await readingOf(setting, end));
      printRow(readings[readings.length - 1]);
    }
    judge(readings);
  };

  const server = await startRedis();
  const workers = await Promise.all(Array.from({ length: THREADS }, () => startWorker(server.url)));
  const [redis, remote] = [new Redis(server.url), clusterScheduler(server.url)];
  const pids = [process.pid, ...[server, ...workers].map(({ child }) => child.pid as number)];
  await run('a cluster', { scheduler: remote, pids, countKeys: () => redis.dbsize() });
  await Promise.all([remote.close(), ...workers.map((worker) => worker.stop())]);
  redis.disconnect();
  await server.stop();

  const pool = workerPool({ size: THREADS });
  await run('the pool', { scheduler: pool, pids: [process.pid], countKeys: async () => 0 });
  await pool.close();
}
