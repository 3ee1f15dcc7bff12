// Balanced repeated replication. Partitions fall into buckets, and each replicate gives more weight to
// some buckets and less to the others, by the signs in one row of a Hadamard matrix. For a total, the
// replicates' mean squared deviation is exactly the usual variance between the buckets.

/** The order of the matrix. Column 0 is constant, so it can stand for nothing. */
export const REPLICATES = 32;
export const BUCKETS = 28;

/** The columns after the buckets' carry the errors that no partition shows. */
export const OTHER_ERRORS = {
  resolution: BUCKETS + 1,
  scale: BUCKETS + 2,
  unseenGroups: BUCKETS + 3,
} as const;

export function columnOfDraw(draw: number): number {
  return 1 + (draw % BUCKETS);
}

/** 1 or -1. */
export function signOf(replicate: number, column: number): number {
  let shared = replicate & column;
  for (let shift = 4; shift > 0; shift >>= 1) shared ^= shared >> shift;
  return shared & 1 ? -1 : 1;
}

/** A sign that looks random but is fixed for an index, so that separate errors do not add up as one. */
export function scatteredSign(index: number): number {
  const mixed = Math.imul(index + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b) < 0 ? -1 : 1;
}

/** Multiplies each run of `REPLICATES` values by the matrix, in place. */
export function applySigns(values: Float64Array): Float64Array {
  for (let start = 0; start < values.length; start += REPLICATES) {
    for (let stride = 1; stride < REPLICATES; stride *= 2) {
      for (let block = start; block < start + REPLICATES; block += 2 * stride) {
        for (let i = block; i < block + stride; i++) {
          const other = values[i + stride];
          values[i + stride] = values[i] - other;
          values[i] += other;
        }
      }
    }
  }
  return values;
}

/** Many values in each replicate, or in each column of the matrix. Each has an array of its own. */
export type Replicates = readonly Float64Array[];

/** Zeros for `length` values. */
export function newReplicates(length: number): Replicates {
  const all = new Float64Array(length * REPLICATES);
  return Array.from({ length: REPLICATES }, (_, r) => all.subarray(r * length, (r + 1) * length));
}

// So many values of every replicate fit in the cache together.
const VALUES_PER_BLOCK = 1024;

function addAndSubtract(sums: Float64Array, gaps: Float64Array, start: number, end: number): void {
  for (let i = start; i < end; i++) {
    const other = gaps[i];
    gaps[i] = sums[i] - other;
    sums[i] += other;
  }
}

/** Like `applySigns`, for the values at each position. */
export function applySignsAcross(columns: Replicates): Replicates {
  const [{ length }] = columns;
  for (let start = 0; start < length; start += VALUES_PER_BLOCK) {
    const end = Math.min(length, start + VALUES_PER_BLOCK);
    for (let stride = 1; stride < REPLICATES; stride *= 2) {
      for (let r = 0; r < REPLICATES; r++)
        if ((r & stride) === 0) addAndSubtract(columns[r], columns[r + stride], start, end);
    }
  }
  return columns;
}

/** Partitions that were drawn at random, without replacement. */
export interface Draws {
  /** By column of the matrix: the rows that were read into its bucket. */
  readonly rows: Float64Array;
  /** The share of all rows that has been read. */
  readonly fraction: number;
}

export function bucketsIn({ rows }: Draws): number {
  return rows.filter((count) => count > 0).length;
}

/** How the replicates weight a sample. */
export class Weighting {
  /**
   * Weights are 1 ± this before they are normalized. It makes the replicates differ from the estimate
   * as much as the truth does, which is the finite-population correction, and keeps them positive.
   */
  readonly swing: number;
  /** By replicate: the mean sign of the rows. */
  readonly #balances: Float64Array;

  constructor({ rows, fraction }: Draws) {
    this.swing = Math.sqrt(1 - fraction);
    const signed = applySigns(rows.slice());
    this.#balances = signed.map((sum) => sum / signed[0]);
  }

  /** A quantity in one replicate, from its plain sum and its sum by that replicate's signs. */
  weighted(replicate: number, plain: number, signed: number): number {
    // The rows keep their total weight, so that a large partition counts for more only in proportion.
    return (plain + this.swing * signed) / (1 + this.swing * this.#balances[replicate]);
  }

  /** The share of the rows that have a positive sign. */
  positiveShare(replicate: number): number {
    return (1 + this.#balances[replicate]) / 2;
  }
}

/** Adds an independent error of the given size to one value's replicates. */
export function addError(replicates: Float64Array, size: number, column: number): void {
  if (size !== 0) for (let r = 0; r < REPLICATES; r++) replicates[r] += size * signOf(r, column);
}

/** Like `addError`, with a size for each of many values. It leaves the given replicates alone. */
export function withErrors(
  replicates: readonly ArrayLike<number>[],
  sizes: Float64Array,
  column: number,
): Replicates {
  return newReplicates(sizes.length).map((values, r) => {
    const [given, sign] = [replicates[r], signOf(r, column)];
    for (let i = 0; i < values.length; i++) values[i] = given[i] + sizes[i] * sign;
    return values;
  });
}

/** Replicates that differ by less than this share of the estimate differ by rounding alone. */
export const ROUNDING = 1e-12;

export function isFlatAt(
  replicates: readonly ArrayLike<number>[],
  at: number,
  estimate: number,
): boolean {
  return replicates.every(
    (values) => Math.abs(values[at] - estimate) <= ROUNDING * Math.abs(estimate),
  );
}

/** The buckets that a replicate favours. */
export function positiveColumns(replicate: number): number[] {
  return Array.from({ length: BUCKETS }, (_, i) => i + 1).filter(
    (column) => signOf(replicate, column) > 0,
  );
}
