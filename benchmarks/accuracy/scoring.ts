import {
  finalState,
  untilError,
  withOptions,
  type Edf,
  type RunOptions,
  type State,
} from 'ballpark';
import { lastValueFrom, takeWhile } from 'rxjs';
import { known, median } from '../support/measure.js';
import type { Case } from './cases.js';

export const CHECKPOINTS = [0.05, 0.1, 0.3, 0.6];
const ENOUGH_PARTITIONS = 20;

/** One estimated number in one state of one run. */
interface Observation {
  readonly cell: string;
  readonly truth: number;
  readonly estimate: number;
  readonly interval: readonly [number, number] | null;
}

export interface Score {
  /** At each checkpoint: the share of intervals that hold the truth. NaN if there are none. */
  readonly coverages: readonly number[];
  /** Their mean, which counts each checkpoint alike. */
  readonly coverage: number;
  /** At each checkpoint: the median cell's root-mean-square error, as a share of its true value. */
  readonly errors: readonly number[];
  /** From 20 partitions on, at the worst checkpoint: the cells with an interval, and the median half-width over the error. */
  readonly withInterval: number;
  readonly width: number;
}

export function mean(values: readonly number[]): number {
  const numbers = known(values);
  return numbers.reduce((sum, value) => sum + value, 0) / numbers.length;
}

export type Truths = ReadonlyMap<string, number>;

function cellsOf(
  state: State,
  keys: readonly string[],
  intervals = state.intervals(),
): [string, number, Observation['interval']][] {
  return state.rows().flatMap((row, i) =>
    Object.entries(intervals[i])
      .filter(([name]) => !keys.includes(name) && row[name] !== null)
      .map(([name, interval]): [string, number, Observation['interval']] => [
        [name, ...keys.map((key) => row[key])].join(),
        Number(row[name]),
        interval ?? null,
      ]),
  );
}

export async function truthsOf({ edf, keys }: Case, options: RunOptions): Promise<Truths> {
  const cells = cellsOf(await finalState(edf.pipe(withOptions(options))), keys);
  return new Map(cells.map(([cell, value]) => [cell, value]));
}

/** A row that the final answer lacks has no truth to hold, and is left out. */
function observe(state: State, keys: readonly string[], truths: Truths): Observation[] {
  return cellsOf(state, keys).flatMap(([cell, estimate, interval]) => {
    const truth = truths.get(cell);
    return truth === undefined ? [] : [{ cell, truth, estimate, interval }];
  });
}

function rootMeanSquareErrors(observations: readonly Observation[]): Map<string, number> {
  const squares = new Map<string, number[]>();
  for (const { cell, truth, estimate } of observations) {
    if (!squares.get(cell)?.push((estimate - truth) ** 2))
      squares.set(cell, [(estimate - truth) ** 2]);
  }
  return new Map([...squares].map(([cell, values]) => [cell, Math.sqrt(mean(values))]));
}

function holdsTruth({ truth, interval }: Observation): number {
  const slack = 1e-12 * Math.abs(truth);
  return interval ? Number(interval[0] - slack <= truth && truth <= interval[1] + slack) : NaN;
}

function seeded(edf: Edf, options: RunOptions, seed: number): Edf {
  return edf.pipe(withOptions({ ...options, seed, pace: 0 }));
}

export async function score(
  { edf, keys }: Case,
  truths: Truths,
  options: RunOptions,
  seeds: number,
): Promise<Score> {
  const observed = CHECKPOINTS.map((): Observation[][] => []);
  const partitions = CHECKPOINTS.map(() => 0);
  for (let seed = 1; seed <= seeds; seed++) {
    let [next, count] = [0, 0];
    await seeded(edf, options, seed)
      .pipe(takeWhile(() => next < CHECKPOINTS.length))
      .forEach((state) => {
        count++;
        for (; next < CHECKPOINTS.length && (state.progress ?? 0) >= CHECKPOINTS[next]; next++) {
          observed[next].push(observe(state, keys, truths));
          partitions[next] = count;
        }
      });
  }
  const all = observed.map((runs) => runs.flat());
  const errors = all.map(rootMeanSquareErrors);
  const late = all.flatMap((observations, i) =>
    partitions[i] >= ENOUGH_PARTITIONS ? [{ observations, errors: errors[i] }] : [],
  );
  const widths = late.map(({ observations, errors: byCell }) =>
    median(
      observations.flatMap(({ cell, interval }) =>
        interval && byCell.get(cell)
          ? (interval[1] - interval[0]) / 2 / Number(byCell.get(cell))
          : [],
      ),
    ),
  );
  const coverages = all.map((observations) => mean(observations.map(holdsTruth)));
  return {
    coverages,
    coverage: mean(coverages),
    errors: errors.map((byCell) =>
      median([...byCell].map(([cell, error]) => error / Math.abs(Number(truths.get(cell))))),
    ),
    withInterval:
      late.length > 0
        ? Math.min(
            ...late.map(({ observations }) =>
              mean(observations.map(({ interval }) => Number(interval !== null))),
            ),
          )
        : NaN,
    width: late.length > 0 ? Math.max(...widths) : NaN,
  };
}

export interface StopScore {
  /** The share of runs that ended early, and of those, the share with every number within the error. */
  readonly early: number;
  readonly within: number;
  readonly progress: number;
}

export async function scoreStops(
  { edf, keys, error = 0 }: Case,
  truths: Truths,
  options: RunOptions,
  seeds: number,
): Promise<StopScore> {
  const ends: State[] = [];
  for (let seed = 1; seed <= seeds; seed++)
    ends.push(await lastValueFrom(seeded(edf, options, seed).pipe(untilError(error))));
  const early = ends.filter((state) => !state.isFinal);
  const isWithin = (state: State): boolean =>
    observe(state, keys, truths).every(
      ({ truth, estimate }) => Math.abs(estimate - truth) <= error * Math.abs(truth),
    );
  return {
    early: early.length / seeds,
    within: mean(early.map((state) => Number(isWithin(state)))),
    progress: median(ends.map((state) => state.progress ?? NaN)),
  };
}
