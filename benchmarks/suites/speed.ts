import { FEW_GROUPS, hasFewGroups, tpchQuery } from '../speed/queries.js';
import { reportRaces, type Race } from '../speed/race.js';
import { geometricMean, known, median } from '../support/measure.js';
import { percent, printTarget } from '../support/report.js';
import type { Settings } from './settings.js';

const namesOf = (some: readonly Race[]): string => some.map(({ query }) => query.name).join(', ');

function printSummary(all: readonly Race[], scale: number): void {
  const few = all.filter(({ query, exactRows }) => hasFewGroups(query, exactRows));
  const sooner = (some: readonly Race[], time: 'firstMs' | 'settledMs' | 'reachedMs'): number =>
    median(some.map((race) => race.duckDbMs / race[time]));
  const ratios = all.map(({ exactMs, duckDbMs }) => exactMs / duckDbMs);
  const [mean, worst] = [geometricMean(ratios), Math.max(...ratios)];
  const late = all.filter(({ scores }) => scores.some(({ hasEstimate }) => !hasEstimate));
  const firstError = median(known(all.map((race) => race.firstError)));

  console.log(
    `Few groups (an aggregate of at most ${FEW_GROUPS} rows, with no LIMIT): ${namesOf(few)}`,
  );
  console.log(
    `No estimate in some run, where the exact answer counts as the first: ${namesOf(late) || 'none'}`,
  );
  console.log(`Median error of the first estimate: ${percent(firstError)}%\n`);

  // Targets are set for scales 1 and 10. A figure without one is only printed.
  const at = (
    targets: Readonly<Record<number, [must: number, aim?: number]>>,
  ): [number?, number?] => targets[scale] ?? [];
  printTarget(
    'Exact over DuckDB, geometric mean',
    mean,
    'at most',
    ...at({ 1: [1.5], 10: [1.25, 0.8] }),
  );
  printTarget(
    `Exact over DuckDB, worst query (${all[ratios.indexOf(worst)].query.name})`,
    worst,
    'at most',
    ...at({ 10: [3, 1.5] }),
  );
  printTarget(
    'First estimate sooner than DuckDB, median',
    sooner(all, 'firstMs'),
    'at least',
    ...at({ 1: [3], 10: [10, 30] }),
  );
  if (few.length === 0) return;
  printTarget(
    'Stays within 1% sooner than DuckDB, median of those with few groups',
    sooner(few, 'settledMs'),
    'at least',
    ...at({ 10: [3.2, 10] }),
  );
  printTarget('The same for first reaching 1%', sooner(few, 'reachedMs'), 'at least');
}

/** TPC-H from SQL in a warm process, with intervals on: how soon and how good the estimates are. */
export async function speed(settings: Settings): Promise<void> {
  const queries = settings.queries.map((number) => tpchQuery(settings.scale, number));
  printSummary(await reportRaces('speed', queries, settings), settings.scale);
  console.log();
}
