import {
  col,
  finalState,
  mergeAggregates,
  rowCount,
  where,
  withOptions,
  workerPool,
  type Edf,
  type State,
} from 'ballpark';
import { first, firstValueFrom } from 'rxjs';
import { rememberingScheduler } from '../accuracy/remembering-scheduler.js';
import { CHECKPOINTS, mean } from '../accuracy/scoring.js';
import { unthinned } from '../accuracy/unthinning.js';
import { printTable, type Cell } from '../support/report.js';
import { PIPELINES } from '../tpch/pipelines/index.js';
import { tablesOf, tpchFiles } from '../tpch/tables.js';
import { THREADS, type Settings } from './settings.js';

// The errors differ little from seed to seed.
const MOST_SEEDS = 20;

/** Customers by their number of orders. */
function histogramOf(state: State): number[] {
  const customers: number[] = [];
  for (const row of state.rows()) customers[Number(row.c_count)] = Number(row.custdist);
  return Array.from(customers, (count: number | undefined) => count ?? 0);
}

/** The paper's measure (a missing row counts as 100%), and the share of customers in the wrong row. */
function errorsOf(estimate: readonly number[], truth: readonly number[]): number[] {
  const sizes = [...(estimate.length > truth.length ? estimate : truth).keys()];
  const gap = (size: number): number => Math.abs((estimate[size] ?? 0) - (truth[size] ?? 0));
  return [
    100 * mean(sizes.filter((size) => truth[size] > 0).map((size) => gap(size) / truth[size])),
    (50 * mean(sizes.map(gap)) * sizes.length) / truth.reduce((sum, count) => sum + count),
  ];
}

/** Q13 by the paper's method, which scales each inner count, and by undoing the thinning of the counts. */
export async function countOfCounts({ scale, seeds }: Settings): Promise<void> {
  const tables = tablesOf(await tpchFiles(scale));
  const pool = workerPool({ size: THREADS });
  const q13 = PIPELINES[13](tables, scale);
  const truth = histogramOf(await finalState(q13));
  const customers = truth.reduce((sum, count) => sum + count);
  const seenCounts = tables.orders.pipe(
    where(col('o_comment').like('%special%requests%').not()),
    mergeAggregates({ orders: rowCount() }, { by: ['o_custkey'] }),
  );
  const [ofQuery, ofCounts] = [pool, pool].map(rememberingScheduler);

  const rows: Cell[][] = [];
  for (const checkpoint of CHECKPOINTS) {
    const runs: number[][] = [];
    for (let seed = 1; seed <= Math.min(seeds, MOST_SEEDS); seed++) {
      const stateOf = (edf: Edf, scheduler = ofQuery): Promise<State> =>
        firstValueFrom(
          edf.pipe(
            withOptions({ scheduler, seed, pace: 0, estimator: 'growth' }),
            first((state) => (state.progress ?? 0) >= checkpoint),
          ),
        );
      const seen = await stateOf(seenCounts, ofCounts);
      const bySeen = [customers - seen.numRows];
      for (const { orders } of seen.rows())
        bySeen[Number(orders)] = (bySeen[Number(orders)] ?? 0) + 1;
      const corrected = unthinned(
        Array.from(bySeen, (count: number | undefined) => count ?? 0),
        seen.progress ?? 1,
      );
      const scaled = histogramOf(await stateOf(q13));
      runs.push([
        100 * (seen.progress ?? 1),
        ...errorsOf(scaled, truth),
        ...errorsOf(corrected, truth),
      ]);
    }
    rows.push(runs[0].map((_, i) => mean(runs.map((run) => run[i]))));
  }
  printTable(
    [
      'Read, %',
      'Scaled: mean error, %',
      'misplaced, %',
      'Unthinned: mean error, %',
      'misplaced, %',
    ],
    rows,
  );
}
