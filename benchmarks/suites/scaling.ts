import { workerPool, type TaskScheduler } from 'ballpark';
import { tpchQuery } from '../speed/queries.js';
import { checkAnswer } from '../speed/scoring.js';
import { scoredRun, type Run } from '../speed/watch.js';
import { geometricMean, median, medians, repeat } from '../support/measure.js';
import { printTarget, startTable } from '../support/report.js';
import { tablesOf, tpchFiles } from '../tpch/tables.js';
import { THREADS, WARM_UP_RUNS, type Settings } from './settings.js';

const GROWTH = 10;
/** Runs at the small scale are cheap, and noisier. */
const SMALL_RUNS = 3;

interface Result {
  readonly name: string;
  readonly smallMs: number;
  readonly largeMs: number;
  readonly aloneMs: number;
}

type Runner = (query: number, scheduler: TaskScheduler, round: number) => Promise<Run>;

const growth = ({ smallMs, largeMs }: Result): number => largeMs / smallMs;
const gain = ({ aloneMs, largeMs }: Result): number => aloneMs / largeMs;

async function runnerAt(scale: number): Promise<Runner> {
  const tables = tablesOf(await tpchFiles(scale));
  return (query, scheduler, round) =>
    scoredRun(tpchQuery(scale, query), tables, { scheduler }, round);
}

/** The time to the exact answer at a scale against a tenth of it, and with one worker against two. */
export async function scaling({ scale, runs, queries }: Settings): Promise<void> {
  const [small, large] = [await runnerAt(scale / GROWTH), await runnerAt(scale)];
  const [alone, pool] = [workerPool({ size: 1 }), workerPool({ size: THREADS })];
  console.log(`scaling: from SQL, to the exact answer, median of ${runs} runs`);
  console.log('The calling thread plans and merges beside the workers, however many they are.\n');
  const printRow = startTable<Result>({
    Query: (result) => result.name,
    [`Scale ${scale / GROWTH}, ms`]: (result) => result.smallMs,
    [`Scale ${scale}, ms`]: (result) => result.largeMs,
    Growth: growth,
    [`Scale ${scale}, one worker, ms`]: (result) => result.aloneMs,
    [`One / ${THREADS} workers`]: gain,
  });
  const results: Result[] = [];

  for (const number of queries) {
    const query = tpchQuery(scale, number);
    // The small scale warms both pools, so one run is enough to warm the rest for the large.
    await repeat(WARM_UP_RUNS, 0, (round) => small(number, alone, round));
    const smallRuns = await repeat(WARM_UP_RUNS, Math.max(runs, SMALL_RUNS), (round) =>
      small(number, pool, round),
    );
    await large(number, pool, 0);
    const rounds = await repeat(0, runs, async (round) => {
      const [two, one] = [await large(number, pool, round), await large(number, alone, round)];
      checkAnswer('One worker', query, one.rows, two.rows);
      return { largeMs: two.exactMs, aloneMs: one.exactMs };
    });
    const smallMs = median(smallRuns.map(({ exactMs }) => exactMs));
    const result = { name: query.name, smallMs, ...medians(rounds) };
    results.push(result);
    printRow(result);
  }
  await Promise.all([alone.close(), pool.close()]);

  console.log();
  const worst = results.reduce((a, b) => (growth(b) > growth(a) ? b : a));
  const longer = `Time at ${GROWTH} times the data`;
  printTarget(`${longer}, geometric mean`, geometricMean(results.map(growth)), 'at most', GROWTH);
  printTarget(`${longer}, worst query (${worst.name})`, growth(worst), 'at most', GROWTH);
  printTarget(
    `One worker over ${THREADS}, geometric mean`,
    geometricMean(results.map(gain)),
    'at least',
  );
  console.log();
}
