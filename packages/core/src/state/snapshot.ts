import type { Batch } from '../columns/column.js';

/** Where the rows of a partial came from. */
export interface Origin {
  /** The position of their partition in its table. */
  readonly partition?: number | undefined;
  /** That partition's place in the order of reading. */
  readonly draw?: number | undefined;
  /** The rows that it had in its table. */
  readonly drawnRows?: number | undefined;
  /** In a replicate: how much each of the rows counts. */
  readonly weight?: number | undefined;
  /** More partials of the same partition follow. */
  readonly isFragment?: boolean | undefined;
  /** The input of a union that they belong to, where the inputs grow at different rates. */
  readonly stratum?: string | undefined;
}

export interface PartialBatch extends Batch {
  readonly origin?: Origin | undefined;
}

/** How the rows so far relate to those of the final answer. */
export interface Growth {
  /** How many final rows each of these stands for. */
  readonly expansion: number;
  /** The expansion of each stratum, if there are several. */
  readonly strata?: ReadonlyMap<string, number> | undefined;
  /**
   * How far sums and counts exceed the final values of their own groups, because they also stand for
   * groups that have not been seen. A sum over them divides by this, so nothing is scaled twice.
   */
  readonly inflation: number;
  /** The factor that inference has yet to apply to raw sums and counts. */
  readonly pendingScale?: number | undefined;
  /** The number of rows for which `expansion` was fitted. */
  readonly fittedRows?: number | undefined;
  /** The samples that the rows depend on. Two sides of a join may share one. */
  readonly samples: readonly string[];
}

export const NO_GROWTH: Growth = Object.freeze({ expansion: 1, inflation: 1, samples: [] });

/** What is known about the error of a snapshot. */
export interface Uncertainty {
  /** From the differences between random partitions, or from a model of growth. */
  readonly method: 'sampling' | 'growth';
  /** How many independent pieces of the input the replicates rest on. */
  readonly buckets: number;
  /** The rows are themselves some of the final ones, as a scan's are, and not estimates of all. */
  readonly isRowSample: boolean;
  /** Present if each partial comes from one random partition: the rows read by bucket, and their share. */
  readonly draws?: { readonly rows: Float64Array; readonly fraction: number } | undefined;
  /** The snapshot as it might have been with another sample. Absent where that cannot be told. */
  readonly replicate?: ((replicate: number) => Contents | undefined) | undefined;
}

/** Some partials, and how they relate to the final answer. */
export interface Contents {
  readonly log: readonly PartialBatch[];
  readonly growth: Growth;
}

/** What an edf holds at one moment, and what the next operator needs to know about it. */
export interface Snapshot {
  /**
   * The partials of one version. Later snapshots of that version share the array and append to it,
   * so it also tells versions apart, and only its first `count` entries belong to this one.
   */
  readonly log: readonly PartialBatch[];
  readonly count: number;
  readonly progress: number | null;
  readonly isFinal: boolean;
  readonly growth: Growth;
  /** Absent once it is final. */
  readonly uncertainty?: Uncertainty | undefined;
}

export function partialsOf({ log, count }: Snapshot): PartialBatch[] {
  return log.slice(0, count);
}

/** Partials that were read in a random order, back in that of their table. */
export function inFileOrder(partials: readonly PartialBatch[]): PartialBatch[] {
  return [...partials].sort((a, b) => (a.origin?.partition ?? 0) - (b.origin?.partition ?? 0));
}
