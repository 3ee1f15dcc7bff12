import { finalState, withOptions, workerPool } from 'ballpark';
import { differenceBetween } from '../support/compare.js';
import { createViews, duckDbRows, openDuckDb } from '../support/duckdb.js';
import { geometricMean, median, timeEdf, timeMs, type Timing } from '../support/measure.js';
import { printTable, printTarget, type Cell } from '../support/report.js';
import { PIPELINES } from '../tpch/pipelines/index.js';
import { tpchSql } from '../tpch/queries.sql.js';
import { tablesOf, tpchFiles } from '../tpch/tables.js';
import { THREADS, WARM_UP_RUNS, type Settings } from './settings.js';

const TARGETS: Readonly<Record<number, number>> = { 1: 1.25, 6: 1.25 };

/** Checks each answer against DuckDB's, then times the two in turn on the same files. */
export async function tpch({ scale, runs, queries }: Settings): Promise<void> {
  const files = await tpchFiles(scale);
  const db = await openDuckDb(THREADS);
  await createViews(db, files);
  const scheduler = workerPool({ size: THREADS });
  const ratios = new Map<number, number>();
  const rows: Cell[][] = [];
  let estimated = 0;

  for (const query of queries) {
    const edf = PIPELINES[query](tablesOf(files), scale).pipe(withOptions({ scheduler }));
    const sql = tpchSql(scale)[query];
    const answer = (await finalState(edf)).rows();
    const difference = differenceBetween(answer, await duckDbRows(db, sql), { ordered: true });
    if (difference) throw new Error(`Q${query} differs from DuckDB: ${difference}`);

    const ours: Timing[] = [];
    const theirs: number[] = [];
    for (let run = -WARM_UP_RUNS; run < runs; run++) {
      const timing = await timeEdf(edf);
      const duckDbMs = await timeMs(async () => (await db.runAndReadAll(sql)).getRowObjects());
      if (run < 0) continue;
      ours.push(timing);
      theirs.push(duckDbMs);
    }
    const [first, exact] = (['firstMs', 'finalMs'] as const).map((key) =>
      median(ours.map((run) => run[key])),
    );
    if (ours.every((run) => run.hasEstimate)) estimated++;
    ratios.set(query, exact / median(theirs));
    rows.push([
      `Q${query}`,
      first,
      exact,
      median(theirs),
      exact / median(theirs),
      median(theirs) / first,
    ]);
  }

  console.log(`TPC-H scale ${scale}, ${THREADS} threads each, median of ${runs} runs\n`);
  printTable(
    ['Query', 'First rows, ms', 'Exact, ms', 'DuckDB, ms', 'Exact / DuckDB', 'DuckDB / first'],
    rows,
  );
  for (const [query, ratio] of ratios) {
    if (query in TARGETS) printTarget(`Q${query} over DuckDB`, ratio, 'at most', TARGETS[query]);
  }
  printTarget(
    'Queries with rows before the end in every run',
    estimated,
    'at least',
    queries.length,
  );
  printTarget('Geometric mean over DuckDB', geometricMean([...ratios.values()]), 'at most', 2);
}
