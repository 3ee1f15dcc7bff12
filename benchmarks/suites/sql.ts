import { finalState, sql, withOptions, workerPool, type Edf } from 'ballpark';
import { differenceBetween } from '../support/compare.js';
import { createViews, duckDbRows, openDuckDb } from '../support/duckdb.js';
import { geometricMean, median, timeEdf, type Timing } from '../support/measure.js';
import { printTable, printTarget } from '../support/report.js';
import { PIPELINES } from '../tpch/pipelines/index.js';
import { tpchSql, withShuffledFrom } from '../tpch/queries.sql.js';
import { tablesOf, tpchFiles } from '../tpch/tables.js';
import { THREADS, WARM_UP_RUNS, type Settings } from './settings.js';

const SHUFFLES = [1, 2, 3];

interface Measured {
  readonly query: number;
  readonly sqlMs: number;
  readonly pipelineMs: number;
  /** The most that a shuffle changed the time, up or down, as a factor. */
  readonly change: number;
}

function report(results: readonly Measured[]): void {
  printTable(
    ['Query', 'SQL, ms', 'Pipeline, ms', 'SQL / pipeline', 'Shuffled'],
    results.map(({ query, sqlMs, pipelineMs, change }) => [
      `Q${query}`,
      ...[sqlMs, pipelineMs, sqlMs / pipelineMs],
      change === 1 ? '' : change,
    ]),
  );
  const mean = geometricMean(results.map(({ sqlMs, pipelineMs }) => sqlMs / pipelineMs));
  printTarget('Geometric mean over the pipelines', mean, 'at most', 1.15);
  printTarget(
    'Most change by shuffling FROM',
    Math.max(...results.map(({ change }) => change)),
    'at most',
    1.5,
  );
}

/** Times TPC-H from its text, parsing and planning included, against the pipelines as they are written. */
export async function sqlSuite({ scale, runs, queries }: Settings): Promise<void> {
  const files = await tpchFiles(scale);
  const db = await openDuckDb(THREADS);
  await createViews(db, files);
  const scheduler = workerPool({ size: THREADS });
  const tables = tablesOf(files);
  const results: Measured[] = [];

  for (const query of queries) {
    const standard = tpchSql(scale)[query];
    const texts = [
      ...new Set([standard, ...SHUFFLES.map((turn) => withShuffledFrom(standard, turn))]),
    ];
    const edfs = (): Edf[] => [
      PIPELINES[query](tables, scale).pipe(withOptions({ scheduler, optimizer: 'keepJoins' })),
      ...texts.map((text) => sql(text, { tables }).pipe(withOptions({ scheduler }))),
    ];
    const expected = await duckDbRows(db, standard);
    for (const edf of edfs()) {
      const difference = differenceBetween((await finalState(edf)).rows(), expected, {
        ordered: true,
      });
      if (difference) throw new Error(`Q${query} differs from DuckDB: ${difference}`);
    }

    const timings = edfs().map((): Timing[] => []);
    for (let run = -WARM_UP_RUNS; run < runs; run++) {
      for (const [i, edf] of edfs().entries()) timings[i].push(await timeEdf(edf));
    }
    const kept = timings.map((all) => all.slice(WARM_UP_RUNS));
    const [pipelineMs, sqlMs, ...shuffled] = kept.map((all) =>
      median(all.map((run) => run.finalMs)),
    );
    results.push({
      query,
      sqlMs,
      pipelineMs,
      change: Math.max(1, ...shuffled.map((ms) => Math.max(ms / sqlMs, sqlMs / ms))),
    });
  }
  console.log(`TPC-H scale ${scale} from SQL, ${THREADS} threads, median of ${runs} runs\n`);
  report(results);
}
