import type { Column } from '@ballpark/core';
import { applySignsAcross, type Weighting } from '@ballpark/inference';
import { bucketSums, type Contribution, type Selection } from './history.js';

/** All that an accumulator needs to tell what its state would be in each replicate. */
export interface Resampling {
  readonly merged: readonly Column[];
  readonly contributions: readonly Contribution[];
  readonly groups: Selection;
  readonly weighting: Weighting;
  /** More than 1 if only some of the partitions were kept. */
  readonly amplification: number;
}

/** A state for the selected groups, numbered by their places. */
export interface Resampled {
  /** With the buckets weighted up and down. */
  weighted?(replicate: number): Column[];
  /** Of the buckets with a positive sign alone, for what no weight would change. */
  half?(replicate: number): Column[];
}

/** A quantity that adds up over partitions, in each replicate. `whole` is its merged value by row. */
export function reweighted(
  { contributions, weighting, amplification }: Resampling,
  rows: Selection,
  whole: (row: number) => number,
  valuesOf: (contribution: Contribution) => ArrayLike<number>,
): (replicate: number) => Float64Array {
  const sums = applySignsAcross(bucketSums(contributions, rows, valuesOf));
  const [plain, wholes] = [sums[0].slice(), new Float64Array(rows.rows.length)];
  for (let i = 0; i < wholes.length; i++) wholes[i] = whole(rows.rows[i]);
  sums.forEach((values, replicate) => {
    for (let i = 0; i < values.length; i++) {
      const shift = weighting.weighted(replicate, plain[i], values[i]) - plain[i];
      values[i] = wholes[i] + amplification * shift;
    }
  });
  return (replicate) => sums[replicate];
}
