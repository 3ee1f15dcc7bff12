import type { DuckDBConnection } from '@duckdb/node-api';
import {
  aggregate,
  col,
  readParquet,
  withOptions,
  workerPool,
  type Edf,
  type State,
} from 'ballpark';
import { tap } from 'rxjs';
import { differenceBetween } from '../support/compare.js';
import { madeOnce } from '../support/data.js';
import { openDuckDb, sqlString, timeDuckDb } from '../support/duckdb.js';
import { medians, repeat, timeEdf, type Timing } from '../support/measure.js';
import { printTarget, startTable, type Columns } from '../support/report.js';
import { THREADS, WARM_UP_RUNS, type Settings } from './settings.js';

/** At scale 10 this is the paper's table. */
const ROWS_PER_SCALE = 10_000_000;
const PARTITIONS = 100;
const KEYS = Array.from({ length: 10 }, (_, i) => `c${i}`);

/** Ten keys of four values each, which make 4^10 groups, and a value. */
function depthFile(db: DuckDBConnection, rows: number): Promise<string> {
  const keys = KEYS.map((name, i) => `((hash(range) >> ${2 * i}) & 3)::INT AS ${name}`);
  return madeOnce(`depth/${rows}.parquet`, (path) =>
    db.run(
      `COPY (SELECT ${keys.join()}, ((hash(range) >> 32) % 1000)::INT AS x FROM range(${rows})) ` +
        `TO ${sqlString(path)} (FORMAT parquet, ROW_GROUP_SIZE ${Math.ceil(rows / PARTITIONS)})`,
    ),
  );
}

/** From `depth` keys down to one, `max` and `sum` in turn, and then a total: max, sum, sum at depth 2. */
function nested(path: string, depth: number): [edf: Edf, sql: string] {
  let [edf, sql]: [Edf, string] = [readParquet(path), `FROM ${sqlString(path)}`];
  for (let level = depth; level >= 0; level--) {
    const by = KEYS.slice(0, level);
    const name = level > 0 && (depth - level) % 2 === 0 ? 'max' : 'sum';
    edf = edf.pipe(aggregate({ x: col('x')[name]() }, { by }));
    sql = `SELECT ${[...by, `${name}(x) AS x`].join()} FROM (${sql}) GROUP BY ALL`;
  }
  return [edf, sql];
}

/** The paper times its 10th result of 100. Pacing skips states, so this is the first at or past it. */
async function timeWithTenth(edf: Edf): Promise<Timing & { readonly tenthMs: number }> {
  const start = performance.now();
  let tenthMs = Infinity;
  const observe = ({ progress }: State): void => {
    if ((progress ?? 0) >= 0.1) tenthMs = Math.min(tenthMs, performance.now() - start);
  };
  const timing = await timeEdf(edf.pipe(tap(observe)));
  return { ...timing, tenthMs };
}

type Figure = 'levels' | 'states' | `${'first' | 'tenth' | 'final' | 'silent' | 'duckDb'}Ms`;

const COLUMNS: Columns<Record<Figure, number>> = {
  Depth: (result) => result.levels,
  'First, ms': (result) => result.firstMs,
  'A tenth read, ms': (result) => result.tenthMs,
  States: (result) => result.states,
  'Exact, ms': (result) => result.finalMs,
  'No estimates, ms': (result) => result.silentMs,
  Ratio: (result) => result.finalMs / result.silentMs,
  'DuckDB, ms': (result) => result.duckDbMs,
};

/** What estimates cost in a deep query: each depth with the default pace, and with none. */
export async function depth({ scale, runs }: Settings): Promise<void> {
  const db = await openDuckDb(THREADS);
  const rows = Math.round(scale * ROWS_PER_SCALE);
  const path = await depthFile(db, rows);
  // No row group is split, however large.
  const options = { scheduler: workerPool({ size: THREADS }), partitionRows: rows };
  console.log(`${rows} rows in about ${PARTITIONS} partitions, median of ${runs} runs\n`);
  const printRow = startTable(COLUMNS);
  let overhead = NaN;

  for (let levels = 0; levels <= KEYS.length; levels++) {
    const [edf, sql] = nested(path, levels);
    const [paced, silent] = [undefined, Infinity].map((pace) =>
      edf.pipe(withOptions({ ...options, pace })),
    );
    // The shallower queries warm the deeper ones.
    const rounds = await repeat(levels === 0 ? WARM_UP_RUNS : 0, runs, async () => {
      const { final, firstMs, tenthMs, states, finalMs } = await timeWithTenth(paced);
      const silentMs = (await timeEdf(silent)).finalMs;
      const theirs = await timeDuckDb(db, sql);
      const difference = differenceBetween(final.rows(), theirs.rows, { ordered: true });
      if (difference) throw new Error(`Depth ${levels} differs from DuckDB: ${difference}`);
      return { firstMs, tenthMs, states, finalMs, silentMs, duckDbMs: theirs.ms };
    });
    const result = { levels, ...medians(rounds) };
    printRow(result);
    overhead = result.finalMs / result.silentMs;
  }
  console.log();
  printTarget(`Depth ${KEYS.length} over the same run without estimates`, overhead, 'at most', 1.3);
}
