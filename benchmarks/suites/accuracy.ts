import { fork } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { allCases, type Case } from '../accuracy/cases.js';
import { convergencePlot } from '../accuracy/convergence-plot.js';
import type { Estimator, Request, Verdict } from '../accuracy/judge.js';
import { CHECKPOINTS, mean } from '../accuracy/scoring.js';
import { known } from '../support/measure.js';
import { printTable, printTarget } from '../support/report.js';
import { dataFolder } from '../tpch/tables.js';
import { THREADS, type Settings } from './settings.js';

type Result = Case & Verdict;

const ESTIMATORS: readonly Estimator[] = ['auto', 'growth'];
const percent = (share: number): string => (Number.isNaN(share) ? '–' : (100 * share).toFixed(1));
const times = (ratio: number): string => (Number.isNaN(ratio) ? '–' : ratio.toFixed(1));

async function judgeAll(cases: readonly Case[], { scale, seeds }: Settings): Promise<Result[]> {
  const results: Result[] = [];
  // The last cases take the longest.
  const waiting = [...cases.keys()];
  const serve = async (): Promise<void> => {
    const judge = fork(new URL('../accuracy/judge.ts', import.meta.url), {
      serialization: 'advanced',
    });
    for (let index = waiting.pop(); index !== undefined; index = waiting.pop()) {
      const request: Request = { index, scale, seeds };
      const verdict = await new Promise<Verdict>((resolve, reject) => {
        judge.removeAllListeners('exit').once('message', resolve).send(request);
        judge.once('exit', () => reject(new Error(`Could not score ${cases[request.index].name}`)));
      });
      results[index] = { ...cases[index], ...verdict };
      console.error(`${cases[index].name}: ${percent(verdict.auto.coverage)}%`);
    }
    judge.kill();
  };
  await Promise.all(Array.from({ length: THREADS }, serve));
  return results;
}

function printCoverage(results: readonly Result[]): void {
  printTable(
    [
      'Query',
      ...ESTIMATORS.flatMap((name) => [`${name}: holds, %`, 'has one, %', 'width', 'error, %']),
    ],
    results.map((result) => [
      result.name,
      ...ESTIMATORS.map((name) => result[name]).flatMap(
        ({ coverage, withInterval, width, errors }) => [
          percent(coverage),
          percent(withInterval),
          times(width),
          percent(errors[CHECKPOINTS.indexOf(0.3)]),
        ],
      ),
    ]),
  );
}

function printStops(results: readonly Result[]): void {
  printTable(
    [
      'Query',
      'Asked, %',
      ...ESTIMATORS.flatMap((name) => [`${name}: early, %`, 'within, %', 'read, %']),
    ],
    results.flatMap(({ name, error = 0, auto, growth }) =>
      auto.stops && growth.stops
        ? [
            [
              name,
              percent(error),
              ...[auto.stops, growth.stops].flatMap(({ early, within, progress }) =>
                [early, within, progress].map(percent),
              ),
            ],
          ]
        : [],
    ),
  );
}

function printTargets(results: readonly Result[], estimator: Estimator): void {
  const scores = results.map((result) => result[estimator]);
  const coverages = known(scores.map(({ coverage }) => 100 * coverage));
  const stops = scores.flatMap((each) => (each.stops?.early ? [each.stops] : []));
  const byProgress = CHECKPOINTS.map(
    (progress, i) => `${percent(mean(scores.map((each) => each.coverages[i])))}% at ${progress}`,
  );
  console.log(`\n'${estimator}' holds the truth ${byProgress.join(', ')}`);
  printTarget('Mean coverage, %', mean(coverages), 'at least', 93);
  printTarget('Least coverage of a query, %', Math.min(...coverages), 'at least', 90);
  printTarget(
    'Least share of cells with an interval, %',
    Math.min(...known(scores.map((each) => 100 * each.withInterval))),
    'at least',
    90,
  );
  printTarget(
    'Greatest half-width over error',
    Math.max(...known(scores.map((each) => each.width))),
    'at most',
    3,
  );
  printTarget(
    'Early stops within the error, %',
    (100 * mean(stops.map((each) => each.within * each.early))) /
      mean(stops.map((each) => each.early)),
    'at least',
    90,
  );
}

/** How often 95% intervals hold the truth, over many random orders. */
export async function accuracy(settings: Settings): Promise<void> {
  const cases = await allCases(settings.scale);
  const plot = dataFolder('convergence.svg');
  await writeFile(plot, await convergencePlot(cases.filter(({ isPlotted }) => isPlotted)));
  const results = await judgeAll(cases, settings);
  const targeted = results.filter(({ isOnlyReported }) => !isOnlyReported);
  console.log(`${settings.seeds} seeds, at progress ${CHECKPOINTS.join(', ')}. Plot: ${plot}\n`);
  printCoverage(targeted);
  printCoverage(results.filter(({ isOnlyReported }) => isOnlyReported));
  printStops(targeted);
  for (const estimator of ESTIMATORS) printTargets(targeted, estimator);
}
