import { withOptions, workerPool, type Edf } from 'ballpark';
import { tap } from 'rxjs';
import { geometricMean, median, timeEdf } from '../support/measure.js';
import { printTable, printTarget } from '../support/report.js';
import { PIPELINES } from '../tpch/pipelines/index.js';
import { tablesOf, tpchFiles } from '../tpch/tables.js';
import { THREADS, WARM_UP_RUNS, type Settings } from './settings.js';

/** The time to the exact answer when every state is asked for its intervals, over that for its rows alone. */
export async function intervalCost({ scale, runs, queries }: Settings): Promise<void> {
  const tables = tablesOf(await tpchFiles(scale));
  const scheduler = workerPool({ size: THREADS });
  const rows: [string, number, number, number][] = [];
  for (const query of queries) {
    const plain: Edf = PIPELINES[query](tables, scale).pipe(
      withOptions({ scheduler }),
      tap((state) => state.rows()),
    );
    const edfs = [plain, plain.pipe(tap((state) => state.intervals()))];
    const timings: number[][] = [[], []];
    for (let run = -WARM_UP_RUNS; run < runs; run++) {
      for (const i of run % 2 === 0 ? [0, 1] : [1, 0]) {
        const { finalMs } = await timeEdf(edfs[i]);
        if (run >= 0) timings[i].push(finalMs);
      }
    }
    const [without, including] = timings.map(median);
    rows.push([`Q${query}`, without, including, including / without]);
  }
  console.log(`TPC-H scale ${scale}, ${THREADS} threads, median of ${runs} runs\n`);
  printTable(['Query', 'Rows, ms', 'Rows and intervals, ms', 'Ratio'], rows);
  const ratios = rows.map((row) => row[3]);
  printTarget('Geometric mean', geometricMean(ratios), 'at most', 1.1);
  printTarget('Greatest ratio', Math.max(...ratios), 'at most', 1.1);
}
