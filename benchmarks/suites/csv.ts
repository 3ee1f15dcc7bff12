import { stat } from 'node:fs/promises';
import { finalState, readCsv, sql, withOptions, workerPool, type Edf } from 'ballpark';
import { flightsAs } from '../accuracy/flights.js';
import { differenceBetween } from '../support/compare.js';
import { duckDbRows, openDuckDb, sqlString } from '../support/duckdb.js';
import { median, timeEdf, timeMs, type Timing } from '../support/measure.js';
import { printTable, printTarget, type Cell } from '../support/report.js';
import { THREADS, WARM_UP_RUNS, type Settings } from './settings.js';

const BY_ORIGIN = 'SELECT origin, count(*) AS n, avg(delay) AS delay FROM flights GROUP BY origin';
const BY_MONTH =
  'SELECT month(date) AS month, avg(delay) AS delay FROM flights GROUP BY month(date)';

/** How DuckDB writes each file. */
const FILES = {
  'flights.csv': '',
  'flights-quoted.csv': ", FORCE_QUOTE *, NEW_LINE '\\r\\n'",
  'flights-day-first.csv': ", DELIMITER ';', TIMESTAMPFORMAT '%d/%m/%Y %H:%M:%S'",
};

const CASES: readonly (readonly [name: string, file: keyof typeof FILES, query: string])[] = [
  ['By origin', 'flights.csv', BY_ORIGIN],
  ['By month', 'flights.csv', BY_MONTH],
  ['Count', 'flights.csv', 'SELECT count(*) AS n FROM flights'],
  [
    'All columns',
    'flights.csv',
    `SELECT origin, destination, max(date) AS latest, sum(delay) AS delay, min(distance) AS distance
     FROM flights GROUP BY origin, destination`,
  ],
  ['By origin, quoted with CRLF', 'flights-quoted.csv', BY_ORIGIN],
  ['By month, day first', 'flights-day-first.csv', BY_MONTH],
];

/** Times queries over three million flights as CSV. Both engines detect the layout in every run. */
export async function csv({ runs }: Settings): Promise<void> {
  const db = await openDuckDb(THREADS);
  const scheduler = workerPool({ size: THREADS });
  const rows: Cell[][] = [];
  const ratios: number[] = [];

  for (const [name, file, query] of CASES) {
    const path = await flightsAs(file, `FORMAT csv${FILES[file]}`);
    const theirQuery = query.replace('FROM flights', `FROM read_csv(${sqlString(path)})`);
    const edf = (): Edf =>
      sql(query, { tables: { flights: readCsv(path) } }).pipe(withOptions({ scheduler }));
    const expected = await duckDbRows(db, theirQuery);
    const actual = (await finalState(edf())).rows();
    const difference = differenceBetween(actual, expected, { ordered: false });
    if (difference) throw new Error(`"${name}" differs from DuckDB: ${difference}`);

    const ours: Timing[] = [];
    const theirs: number[] = [];
    for (let run = -WARM_UP_RUNS; run < runs; run++) {
      ours.push(await timeEdf(edf()));
      theirs.push(await timeMs(async () => (await db.runAndReadAll(theirQuery)).getRowObjects()));
    }
    const [firstMs, finalMs, duckDbMs] = [
      ours.map((run) => run.firstMs),
      ours.map((run) => run.finalMs),
      theirs,
    ].map((times) => median(times.slice(WARM_UP_RUNS)));
    ratios.push(finalMs / duckDbMs);
    rows.push([
      name,
      (await stat(path)).size / 1e6,
      firstMs,
      finalMs,
      duckDbMs,
      finalMs / duckDbMs,
    ]);
  }

  console.log(`Flights as CSV, ${THREADS} threads each, median of ${runs} runs\n`);
  printTable(
    ['Query', 'MB', 'First estimate, ms', 'Final, ms', 'DuckDB, ms', 'Final / DuckDB'],
    rows,
  );
  printTarget('Group-by over DuckDB', ratios[0], 'at most', 1.5);
}
