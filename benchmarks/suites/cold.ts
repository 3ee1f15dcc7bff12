import { coldRunner } from '../speed/cold-run.js';
import { tpchQuery } from '../speed/queries.js';
import { checkAnswer } from '../speed/scoring.js';
import { geometricMean, median, medians, repeat } from '../support/measure.js';
import { printTarget, startTable, type Columns } from '../support/report.js';
import { tpchFiles } from '../tpch/tables.js';
import { THREADS, type Settings } from './settings.js';

/** Below this, a peak is mostly that of Node and its threads. */
const LARGE_MB = 500;

interface Result {
  readonly name: string;
  readonly firstMs: number;
  readonly exactMs: number;
  readonly duckDbMs: number;
  readonly peakMb: number;
  readonly duckDbMb: number;
}

const timeRatio = ({ exactMs, duckDbMs }: Result): number => exactMs / duckDbMs;
const sooner = ({ firstMs, duckDbMs }: Result): number => duckDbMs / firstMs;
const memoryRatio = ({ peakMb, duckDbMb }: Result): number => peakMb / duckDbMb;

const COLUMNS: Columns<Result> = {
  Query: (result) => result.name,
  'First, ms': (result) => result.firstMs,
  'Exact, ms': (result) => result.exactMs,
  'DuckDB, ms': (result) => result.duckDbMs,
  'Exact / DuckDB': timeRatio,
  'DuckDB / first': sooner,
  'Peak, MB': (result) => result.peakMb,
  'DuckDB, MB': (result) => result.duckDbMb,
  'Peak / DuckDB': memoryRatio,
};

function printSummary(results: readonly Result[], scale: number): void {
  printTarget(
    'Exact over DuckDB, geometric mean',
    geometricMean(results.map(timeRatio)),
    'at most',
  );
  printTarget('First estimate sooner than DuckDB, median', median(results.map(sooner)), 'at least');
  const large = results.filter(({ peakMb }) => peakMb > LARGE_MB);
  const worst = large.sort((a, b) => memoryRatio(a) - memoryRatio(b)).at(-1);
  if (!worst) return console.log(`       No query's peak memory exceeds ${LARGE_MB} MB`);
  const what = `Peak memory over DuckDB, worst of the ${large.length} over ${LARGE_MB} MB (${worst.name})`;
  printTarget(what, memoryRatio(worst), 'at most', ...(scale === 10 ? [2, 1] : []));
}

/** A new process for each query and engine: times from its start, and its peak resident memory. */
export async function cold({ scale, runs, queries }: Settings): Promise<void> {
  const files = await tpchFiles(scale);
  const [ballpark, duckDb] = [await coldRunner('ballpark'), await coldRunner('duckdb')];
  console.log(
    `cold: scale ${scale}, from SQL, ${THREADS} threads each, median of ${runs} processes`,
  );
  console.log("Times are from the process's start. The system may have the files cached.\n");
  const printRow = startTable(COLUMNS);
  const results: Result[] = [];

  for (const query of queries.map((number) => tpchQuery(scale, number))) {
    const rounds = await repeat(0, runs, async (round) => {
      const { rows, ...ours } = await ballpark(files, query, round);
      const theirs = await duckDb(files, query, round);
      checkAnswer('Ballpark', query, rows, theirs.rows);
      return { ...ours, duckDbMs: theirs.exactMs, duckDbMb: theirs.peakMb };
    });
    const result = { name: query.name, ...medians(rounds) };
    results.push(result);
    printRow(result);
  }
  console.log();
  printSummary(results, scale);
  console.log();
}
