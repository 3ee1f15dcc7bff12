import { stat } from 'node:fs/promises';
import { readJson, sql, withOptions, workerPool } from 'ballpark';
import { flightsAs } from '../accuracy/flights.js';
import { differenceBetween } from '../support/compare.js';
import { duckDbRows, openDuckDb, sqlString } from '../support/duckdb.js';
import { median, timeEdf, timeMs, type Timing } from '../support/measure.js';
import { printTable, type Cell } from '../support/report.js';
import { THREADS, WARM_UP_RUNS, type Settings } from './settings.js';

const ROWS = 1_000_000;
const FORMS = [
  { form: 'JSON Lines', name: 'flights.jsonl', isArray: false },
  { form: 'Array', name: 'flights.json', isArray: true },
];

function queryOver(table: string): string {
  return `SELECT origin, count(*) AS flights, avg(delay) AS delay FROM ${table} GROUP BY origin`;
}

/** Times a group-by over the flights as JSON. Both sides detect the types in every run. */
export async function json({ runs }: Settings): Promise<void> {
  const db = await openDuckDb(THREADS);
  const scheduler = workerPool({ size: THREADS });
  const results: Cell[][] = [];
  for (const { form, name, isArray } of FORMS) {
    const path = await flightsAs(name, `FORMAT json, ARRAY ${isArray}`, ROWS);
    const edf = sql(queryOver('flights'), { tables: { flights: readJson(path) } }).pipe(
      withOptions({ scheduler }),
    );
    const query = queryOver(`read_json(${sqlString(path)})`);
    const [ours, theirs]: [Timing[], number[]] = [[], []];
    for (let run = -WARM_UP_RUNS; run < runs; run++) {
      ours.push(await timeEdf(edf));
      theirs.push(await timeMs(() => duckDbRows(db, query)));
    }
    const expected = await duckDbRows(db, query);
    const difference = differenceBetween(ours[0].final.rows(), expected, { ordered: false });
    if (difference) throw new Error(`${form} differs from DuckDB: ${difference}`);
    const [firstMs, finalMs, duckDbMs] = [
      ours.map((timing) => timing.firstMs),
      ours.map((timing) => timing.finalMs),
      theirs,
    ].map((times) => median(times.slice(WARM_UP_RUNS)));
    const megabytes = (await stat(path)).size / 1e6;
    results.push([form, megabytes, firstMs, finalMs, duckDbMs, finalMs / duckDbMs]);
  }
  console.log(`${ROWS} flights by origin, ${THREADS} threads each, median of ${runs} runs\n`);
  printTable(['Form', 'MB', 'First rows, ms', 'Final, ms', 'DuckDB, ms', 'Ratio'], results);
}
