import { REPLICATES } from '@ballpark/inference';

export function eachReplicate<Values>(valuesIn: (replicate: number) => Values): Values[] {
  return Array.from({ length: REPLICATES }, (_, replicate) => valuesIn(replicate));
}

const ROWS_PER_BLOCK = 128;

/** Lays out the values that `valuesIn` gives: all replicates of the first row, then of the second. */
export function interleaved(
  length: number,
  valuesIn: (replicate: number) => ArrayLike<number>,
): Float64Array {
  const all = new Float64Array(length * REPLICATES);
  const replicates = eachReplicate(valuesIn);
  // A few rows at a time, so that what is written stays in the cache for all replicates.
  for (let start = 0; start < length; start += ROWS_PER_BLOCK) {
    const end = Math.min(length, start + ROWS_PER_BLOCK);
    replicates.forEach((values, replicate) => {
      for (let i = start; i < end; i++) all[i * REPLICATES + replicate] = values[i];
    });
  }
  return all;
}
