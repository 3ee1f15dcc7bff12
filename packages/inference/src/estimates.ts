/** How many rows of the whole each row of a sample stands for. With no known total, only itself. */
export function expansionAt(progress: number | null): number {
  return progress === null || progress <= 0 ? 1 : 1 / progress;
}

/** Estimates of final sums or counts, from those seen so far. */
export function scaleTotals(totals: ArrayLike<number>, expansion: number): Float64Array {
  const scaled = new Float64Array(totals.length);
  for (let i = 0; i < scaled.length; i++) scaled[i] = totals[i] * expansion;
  return scaled;
}

/** `sums` are in units of 1 / `unit`. A mean needs no scaling, since both its parts grow alike. */
export function means(
  sums: ArrayLike<number>,
  counts: ArrayLike<number>,
  unit: number,
): Float64Array {
  const result = new Float64Array(sums.length);
  for (let i = 0; i < result.length; i++)
    if (counts[i] > 0) result[i] = sums[i] / (counts[i] * unit);
  return result;
}

/** From sums of squared deviations. 0 where there are fewer than two values. */
export function sampleVariances(
  squares: ArrayLike<number>,
  counts: ArrayLike<number>,
): Float64Array {
  const result = new Float64Array(squares.length);
  for (let i = 0; i < result.length; i++)
    if (counts[i] > 1) result[i] = squares[i] / (counts[i] - 1);
  return result;
}
