export interface Settings {
  readonly scale: number;
  /** Timed runs of each query, of which the median counts. */
  readonly runs: number;
  /** Random orders that each accuracy figure is taken over. */
  readonly seeds: number;
  readonly queries: readonly number[];
}

export const THREADS = 2;
export const WARM_UP_RUNS = 2;

/** One run over a large scale is long enough to warm everything. */
export function warmUpsAt(scale: number): number {
  return scale >= 10 ? 1 : WARM_UP_RUNS;
}
