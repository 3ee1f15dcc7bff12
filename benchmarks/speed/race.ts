import { writeFile } from 'node:fs/promises';
import { workerPool } from 'ballpark';
import { THREADS, warmUpsAt, type Settings } from '../suites/settings.js';
import { createViews, openDuckDb, timeDuckDb } from '../support/duckdb.js';
import { medians, repeat } from '../support/measure.js';
import { percent, startTable, type Columns } from '../support/report.js';
import { dataFolder, tablesOf, tpchFiles } from '../tpch/tables.js';
import { errorPlot } from './error-plot.js';
import type { Query } from './queries.js';
import { checkAnswer, type Score } from './scoring.js';
import { scoredRun } from './watch.js';

/** One query's runs, and their medians. */
export interface Race {
  readonly query: Query;
  readonly exactRows: number;
  readonly scores: readonly Score[];
  readonly firstMs: number;
  readonly firstError: number;
  readonly firstRecall: number;
  readonly settledMs: number;
  readonly reachedMs: number;
  readonly exactMs: number;
  readonly duckDbMs: number;
}

const COLUMNS: Columns<Race> = {
  Query: ({ query }) => query.name,
  'First, ms': (race) => race.firstMs,
  'Its error, %': (race) => percent(race.firstError),
  'Its recall, %': (race) => percent(race.firstRecall),
  'Reaches 1%, ms': (race) => race.reachedMs,
  'Stays in 1%, ms': (race) => race.settledMs,
  'Exact, ms': (race) => race.exactMs,
  'DuckDB, ms': (race) => race.duckDbMs,
  'Exact / DuckDB': (race) => race.exactMs / race.duckDbMs,
  'DuckDB / first': (race) => race.duckDbMs / race.firstMs,
  'DuckDB / stays': (race) => race.duckDbMs / race.settledMs,
};

/** Ballpark and DuckDB take turns at each query in this process. Every run's answer is checked. */
async function* races(queries: readonly Query[], { scale, runs }: Settings): AsyncGenerator<Race> {
  const files = await tpchFiles(scale);
  const db = await openDuckDb(THREADS);
  await createViews(db, files);
  const [tables, scheduler] = [tablesOf(files), workerPool({ size: THREADS })];

  for (const query of queries) {
    const rounds = await repeat(warmUpsAt(scale), runs, async (round) => {
      const { rows, ...score } = await scoredRun(query, tables, { scheduler }, round);
      const theirs = await timeDuckDb(db, query.text);
      checkAnswer('Ballpark', query, rows, theirs.rows);
      const { first, settledMs, reachedMs, exactMs } = score;
      const [firstMs, firstError, firstRecall] = [first.ms, first.error, first.recall];
      const times = { firstMs, settledMs, reachedMs, exactMs, duckDbMs: theirs.ms };
      return { score, figures: { ...times, firstError, firstRecall, exactRows: rows.length } };
    });
    const scores = rounds.map(({ score }) => score);
    yield { query, scores, ...medians(rounds.map(({ figures }) => figures)) };
  }
  await scheduler.close();
  db.closeSync();
}

/** Prints and plots each query's race as soon as it ends, so that a run cut short loses nothing. */
export async function reportRaces(
  name: string,
  queries: readonly Query[],
  settings: Settings,
): Promise<Race[]> {
  const { scale, runs } = settings;
  const plot = dataFolder(`${name}-sf${scale}.svg`);
  console.log(
    `${name}: scale ${scale}, from SQL, warm, ${THREADS} threads each, median of ${runs} runs`,
  );
  console.log(`Plot: ${plot}\n`);
  const printRow = startTable(COLUMNS);
  const all: Race[] = [];
  for await (const race of races(queries, settings)) {
    all.push(race);
    printRow(race);
    await writeFile(plot, errorPlot(all));
  }
  console.log();
  return all;
}
