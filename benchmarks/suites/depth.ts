import { existsSync } from 'node:fs';
import { mkdir, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { aggregate, col, readParquet, withOptions, workerPool, type Edf } from 'ballpark';
import { differenceBetween } from '../support/compare.js';
import { duckDbRows, openDuckDb, sqlString } from '../support/duckdb.js';
import { median, timeEdf, timeMs, type Timing } from '../support/measure.js';
import { printTable, printTarget, type Cell } from '../support/report.js';
import { dataFolder } from '../tpch/tables.js';
import { THREADS, type Settings } from './settings.js';

const ROWS = 20_000_000;
const PARTITIONS = 100;
const KEYS = Array.from({ length: 10 }, (_, i) => `c${i}`);

/** Ten keys of four values each, which make 4^10 groups, and a value. */
async function depthFile(db: DuckDBConnection): Promise<string> {
  const path = dataFolder('depth/table.parquet');
  if (existsSync(path)) return path;
  await mkdir(dirname(path), { recursive: true });
  const keys = KEYS.map((name, i) => `((hash(range) >> ${2 * i}) & 3)::INT AS ${name}`);
  await db.run(
    `COPY (SELECT ${keys.join()}, ((hash(range) >> 32) % 1000)::INT AS x FROM range(${ROWS})) ` +
      `TO ${sqlString(`${path}.part`)} (FORMAT parquet, ROW_GROUP_SIZE ${ROWS / PARTITIONS})`,
  );
  await rename(`${path}.part`, path);
  return path;
}

/** From `depth` keys down to none, one fewer at each level. The last is a sum, and they alternate. */
function nested(path: string, depth: number): [edf: Edf, sql: string] {
  let [edf, sql]: [Edf, string] = [readParquet(path), `FROM ${sqlString(path)}`];
  for (let level = depth; level >= 0; level--) {
    const [by, name] = [KEYS.slice(0, level), level % 2 === 0 ? 'sum' : 'max'] as const;
    edf = edf.pipe(aggregate({ x: col('x')[name]() }, { by }));
    sql = `SELECT ${[...by, `${name}(x) AS x`].join()} FROM (${sql}) GROUP BY ALL`;
  }
  return [edf, sql];
}

/** What estimates cost in a deep query: each depth with the default pace, and with none. */
export async function depth({ runs }: Settings): Promise<void> {
  const db = await openDuckDb(THREADS);
  const path = await depthFile(db);
  const scheduler = workerPool({ size: THREADS });
  const rows: Cell[][] = [];
  let overhead = NaN;

  for (let levels = 0; levels <= KEYS.length; levels++) {
    const [edf, sql] = nested(path, levels);
    const [paced, silent] = [undefined, Infinity].map((pace) =>
      edf.pipe(withOptions({ scheduler, pace })),
    );
    const difference = differenceBetween(
      (await timeEdf(paced)).final.rows(),
      await duckDbRows(db, sql),
      { ordered: true },
    );
    if (difference) throw new Error(`Depth ${levels} differs from DuckDB: ${difference}`);

    const timings: [paced: Timing, silent: Timing, duckDbMs: number][] = [];
    for (let run = 0; run < runs; run++) {
      timings.push([
        await timeEdf(paced),
        await timeEdf(silent),
        await timeMs(() => db.runAndReadAll(sql)),
      ]);
    }
    const typical = (pick: (timing: (typeof timings)[number]) => number): number =>
      median(timings.map(pick));
    const [pacedMs, silentMs] = [
      typical(([run]) => run.finalMs),
      typical(([, run]) => run.finalMs),
    ];
    overhead = pacedMs / silentMs;
    rows.push([
      levels,
      typical(([run]) => run.firstMs),
      typical(([run]) => run.states),
      pacedMs,
      silentMs,
      overhead,
      typical(([, , ms]) => ms),
    ]);
  }
  printTable(
    ['Depth', 'First, ms', 'States', 'Exact, ms', 'No estimates, ms', 'Ratio', 'DuckDB, ms'],
    rows,
  );
  printTarget(`Depth ${KEYS.length} over the same run without estimates`, overhead, 'at most', 1.3);
}
