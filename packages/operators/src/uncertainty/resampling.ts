import type { Column } from '@ballpark/core';
import { REPLICATES, type Weighting } from '@ballpark/inference';
import { signedSums, type Contribution, type Selection } from './history.js';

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
  const sums = signedSums(contributions, rows, valuesOf);
  return (replicate) => {
    const values = new Float64Array(rows.rows.length);
    for (let i = 0; i < values.length; i++) {
      const plain = sums[i * REPLICATES];
      const shift = weighting.weighted(replicate, plain, sums[i * REPLICATES + replicate]) - plain;
      values[i] = whole(rows.rows[i]) + amplification * shift;
    }
    return values;
  };
}
