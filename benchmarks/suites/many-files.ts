import { mkdirSync, readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { explain, finalState, readParquet, sql, withOptions, workerPool } from 'ballpark';
import { differenceBetween } from '../support/compare.js';
import { madeOnce } from '../support/data.js';
import { duckDbRows, openDuckDb, sqlString } from '../support/duckdb.js';
import { median, timeEdf, timeMs, type Timing } from '../support/measure.js';
import { printTable, printTarget } from '../support/report.js';
import { THREADS, WARM_UP_RUNS, type Settings } from './settings.js';

const DAYS = 100;
const FILES_A_DAY = 20;
const MOST_ROWS = 10_000;

const QUERIES = {
  'All files': 'SELECT shop, count(*) AS n, avg(amount) AS mean FROM t GROUP BY shop',
  'One day, by its folder':
    "SELECT shop, sum(amount) AS total FROM t WHERE day = '2024-02-01' GROUP BY shop",
  'One file, by statistics':
    'SELECT sum(amount) AS total FROM t WHERE id BETWEEN 7770000 AND 7770500',
};

/** Files of 1,000 to 10,000 rows, in which the amounts drift with time. */
async function writeFiles(db: DuckDBConnection, folder: string): Promise<void> {
  for (let file = 0; file < DAYS * FILES_A_DAY; file++) {
    const day = new Date(Date.UTC(2024, 0, 1 + Math.floor(file / FILES_A_DAY)))
      .toISOString()
      .slice(0, 10);
    mkdirSync(`${folder}/day=${day}`, { recursive: true });
    const rows = `SELECT ${file * MOST_ROWS} + i AS id, 'shop ' || hash(id) % 12 AS shop,
        (hash(id, 1) % 10000 + ${file}) / 100 AS amount, (hash(id, 2) % 50)::INTEGER AS items
      FROM range(${1000 + ((file * 7919) % (MOST_ROWS - 1000))}) t(i)`;
    await db.run(`COPY (${rows}) TO ${sqlString(`${folder}/day=${day}/${file}.parquet`)}`);
  }
}

/** A file that has just changed is in no cache of footers. */
function touchAll(folder: string): void {
  const now = new Date();
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' }))
    utimesSync(join(folder, name), now, now);
}

/** Queries over a partitioned folder of 2,000 Parquet files, with no footer known beforehand. */
export async function manyFiles({ runs }: Settings): Promise<void> {
  const db = await openDuckDb(THREADS);
  await db.run('SET parquet_metadata_cache = false');
  const folder = await madeOnce('many-files', (path) => writeFiles(db, path));
  const scheduler = workerPool({ size: THREADS });
  const repeat = async <Result>(run: () => Promise<Result>): Promise<Result[]> => {
    const results: Result[] = [];
    for (let i = -WARM_UP_RUNS; i < runs; i++) {
      touchAll(folder);
      results.push(await run());
    }
    return results.slice(WARM_UP_RUNS);
  };
  // Declaring a clustering makes the source read every footer before it plans.
  const [sampled, whole] = [readParquet(folder), readParquet(folder, { clusteredBy: 'id' })];
  const footersMs = median(await repeat(() => timeMs(() => explain(whole))));

  const results: [name: string, ...times: number[]][] = [];
  for (const [name, text] of Object.entries(QUERIES)) {
    const [edf, afterFooters] = [sampled, whole].map((t) =>
      sql(text, { tables: { t } }).pipe(withOptions({ scheduler })),
    );
    const theirs = text.replace(
      'FROM t',
      `FROM read_parquet(${sqlString(`${folder}/*/*.parquet`)})`,
    );
    const difference = differenceBetween(
      (await finalState(edf)).rows(),
      await duckDbRows(db, theirs),
      { ordered: false },
    );
    if (difference) throw new Error(`${name} differs from DuckDB: ${difference}`);
    const timings = await repeat(async (): Promise<[Timing, Timing, number]> => [
      await timeEdf(edf),
      await timeEdf(afterFooters),
      await timeMs(() => db.runAndReadAll(theirs)),
    ]);
    const [firstMs, finalMs, afterFootersMs, duckDbMs] = [
      timings.map(([ours]) => ours.firstMs),
      timings.map(([ours]) => ours.finalMs),
      timings.map(([, other]) => other.finalMs),
      timings.map(([, , ms]) => ms),
    ].map(median);
    results.push([name, firstMs, finalMs, afterFootersMs, duckDbMs, finalMs / duckDbMs]);
  }
  console.log(
    `${DAYS * FILES_A_DAY} Parquet files, ${THREADS} threads each, median of ${runs} runs`,
  );
  console.log(`Listing them and reading every footer takes ${footersMs.toFixed(0)} ms\n`);
  printTable(
    [
      'Query',
      'First rows, ms',
      'Exact, ms',
      'With all footers first, ms',
      'DuckDB, ms',
      'Exact / DuckDB',
    ],
    results,
  );
  printTarget(
    'First estimate over reading every footer',
    results[0][1] / footersMs,
    'at most',
    0.5,
  );
}
