import { workerPool } from 'ballpark';
import { regroupedFiles } from '../speed/copies.js';
import { tpchQuery } from '../speed/queries.js';
import { checkAnswer } from '../speed/scoring.js';
import { scoredRun } from '../speed/watch.js';
import { createViews, duckDbRows, openDuckDb } from '../support/duckdb.js';
import { medians, repeat } from '../support/measure.js';
import { startTable } from '../support/report.js';
import { tablesOf, tpchFiles, type Tables } from '../tpch/tables.js';
import { THREADS, type Settings } from './settings.js';

/** The paper's choice: three with little to merge, and three with much. */
const QUERIES = [4, 19, 21, 13, 15, 22];
/** A range of 16 times, as in the paper, around DuckDB's usual size. */
const GROUP_ROWS = [30_720, 61_440, 122_880, 245_760, 491_520];

interface Result {
  readonly name: string;
  /** One for each size. */
  readonly times: readonly Record<'firstMs' | 'exactMs', number>[];
}

/** The time to the first estimate and to the exact answer, on copies with row groups of each size. */
export async function partitions({ scale, runs, queries }: Settings): Promise<void> {
  const copies: Tables[] = [];
  for (const rows of GROUP_ROWS) copies.push(tablesOf(await regroupedFiles(scale, rows)));
  const db = await openDuckDb(THREADS);
  await createViews(db, await tpchFiles(scale));
  // No row group is split, so each is one partition.
  const partitionRows = 2 * Math.max(...GROUP_ROWS);
  const options = { scheduler: workerPool({ size: THREADS }), partitionRows };

  console.log(`partitions: scale ${scale}, from SQL, ${THREADS} threads, median of ${runs} runs`);
  console.log('First estimate / exact answer in ms, by the rows in a partition\n');
  const columns = GROUP_ROWS.map((rows, i) => [
    `${rows.toLocaleString('en')} rows`,
    ({ times }: Result) => `${Math.round(times[i].firstMs)} / ${Math.round(times[i].exactMs)}`,
  ]);
  const printRow = startTable<Result>({
    Query: ({ name }) => name,
    ...Object.fromEntries(columns),
  });

  for (const number of QUERIES.filter((each) => queries.includes(each))) {
    const query = tpchQuery(scale, number);
    const expected = await duckDbRows(db, query.text);
    // One round runs the query once for each size, which is warming enough.
    const rounds = await repeat(1, runs, async (round) => {
      const times: Result['times'][number][] = [];
      for (const tables of copies) {
        const { first, exactMs, rows } = await scoredRun(query, tables, options, round);
        checkAnswer('Ballpark', query, rows, expected);
        times.push({ firstMs: first.ms, exactMs });
      }
      return times;
    });
    const times = copies.map((_, i) => medians(rounds.map((round) => round[i])));
    printRow({ name: query.name, times });
  }
  console.log();
  await options.scheduler.close();
}
