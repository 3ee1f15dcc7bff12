import { expect } from '@jest/globals';
import { fromRows, inlineScheduler, withOptions, type Edf, type RunOptions } from 'ballpark';
import { statesOf } from '../support/states.js';

export interface Visit {
  /** With 5, about 1,000 and 2,000 values. */
  few: number;
  many: number;
  id: number;
  v: number;
}

function scattered(i: number): number {
  return Math.abs(Math.sin(i * 12.9898) * 43_758.5453) % 1;
}

export const VISITS: Visit[] = Array.from({ length: 2000 }, (_, id) => {
  const many = Math.floor(scattered(id + 1) * 1200);
  return { few: many % 5, many, id, v: 0.5 + scattered(id + 5000) };
});

/** Twenty partitions, with a state for each. */
export function visits(options: RunOptions = {}): Edf<Visit> {
  return fromRows(VISITS).pipe(
    withOptions({ scheduler: inlineScheduler, partitionRows: 100, pace: 0, ...options }),
  );
}

/** One column of the only row, in each state. */
export async function seriesOf(edf: Edf<object>, name: string): Promise<number[]> {
  return (await statesOf(edf)).map((state) => (state.rows()[0] as Record<string, number>)[name]);
}

export function expectNear(
  actual: readonly number[],
  expected: readonly number[],
  tolerance = 1e-9,
): void {
  expect(actual).toHaveLength(expected.length);
  const off = actual.flatMap((value, i) =>
    Math.abs(value / expected[i] - 1) <= tolerance ? [] : [[i, value, expected[i]]],
  );
  expect(off).toEqual([]);
}
