import { buffersOf, type Column, type Origin } from '@ballpark/core';
import { columnOfDraw, newReplicates, REPLICATES, type Replicates } from '@ballpark/inference';
import { sizeOfValues } from '../memory/size.js';

/** What one partition added to one accumulator. */
export interface Contribution {
  /** Its bucket's column in the matrix of signs. */
  readonly column: number;
  /** For each row of `state`, the row of the merged state that it went into. */
  readonly targets: Int32Array;
  readonly state: readonly Column[];
}

// Beyond this, the partitions that were kept stand for the rest. They are a random sample too.
const MOST_BYTES = 64 << 20;
// A query can do with less of a history, so that must not be what takes it past its limit.
const MOST_SHARE_OF_LIMIT = 1 / 16;
const BYTES_PER_COLUMN = 200;

export function historyBytesUnder(memoryLimit: number): number {
  return Math.min(MOST_BYTES, MOST_SHARE_OF_LIMIT * memoryLimit);
}

/** A number counts as a double however it is stored, since the limit also bounds the time of a pass. */
function bytesOf(column: Column): number {
  if (column.kind === 'number') return column.length * Float64Array.BYTES_PER_ELEMENT;
  if ('values' in column && Array.isArray(column.values)) return sizeOfValues(column.values).bytes;
  return buffersOf(column).reduce((sum, buffer) => sum + buffer.byteLength, 0);
}

/** The partial aggregates so far, without their keys. Keeping them is all that intervals cost until asked for. */
export class History {
  /** For each partial, by accumulator. It only ever grows. */
  readonly partials: Contribution[][] = [];
  /** By column of the matrix of signs, the rows that those partials were drawn with. */
  readonly rows: Float64Array = new Float64Array(REPLICATES);
  isFull = false;
  #bytes = 0;
  #latest = -1;

  constructor(private readonly mostBytes: number) {}

  record(
    { draw, drawnRows = 0 }: Origin,
    targets: readonly Int32Array[],
    states: readonly (readonly Column[])[],
  ): void {
    if (draw === undefined) return;
    this.isFull ||= draw !== this.#latest && this.#bytes > this.mostBytes;
    if (this.isFull) return;
    if (draw !== this.#latest) this.rows[columnOfDraw(draw)] += drawnRows;
    this.#latest = draw;
    this.partials.push(
      states.map((state, i) => ({ column: columnOfDraw(draw), targets: targets[i], state })),
    );
    for (const column of states.flat()) this.#bytes += BYTES_PER_COLUMN + bytesOf(column);
    for (const rows of new Set(targets)) this.#bytes += rows.byteLength;
  }
}

/** Some of the rows of a merged state. */
export interface Selection {
  readonly rows: Int32Array;
  /** For every row, its place among `rows`, or -1. */
  readonly places: Int32Array;
}

/** `rows` must not repeat. */
export function selectionOf(rows: Int32Array, total: number): Selection {
  const places = new Int32Array(total).fill(-1);
  for (let i = 0; i < rows.length; i++) places[rows[i]] = i;
  return { rows, places };
}

/** The given rows, once each, in the order in which they first come. */
export function selectionAmong(given: Int32Array, total: number): Selection {
  const [rows, places] = [new Int32Array(given.length), new Int32Array(total).fill(-1)];
  let count = 0;
  for (const row of given) if (places[row] < 0) rows[(places[row] = count++)] = row;
  return { rows: rows.subarray(0, count), places };
}

/** In this order, a bucket's values stay in the cache for all that add to them. */
export function byBucket(contributions: readonly Contribution[]): Contribution[] {
  const buckets = Array.from({ length: REPLICATES }, (): Contribution[] => []);
  for (const contribution of contributions) buckets[contribution.column].push(contribution);
  return ([] as Contribution[]).concat(...buckets);
}

/** By column of the matrix of signs: a quantity's sum in that bucket, for each selected row. */
export function bucketSums(
  contributions: readonly Contribution[],
  { rows, places }: Selection,
  valuesOf: (contribution: Contribution) => ArrayLike<number>,
): Replicates {
  const buckets = newReplicates(rows.length);
  for (const contribution of byBucket(contributions)) {
    const { column, targets } = contribution;
    const [sums, values] = [buckets[column], valuesOf(contribution)];
    for (let i = 0; i < targets.length; i++) {
      const place = places[targets[i]];
      if (place >= 0) sums[place] += values[i];
    }
  }
  return buckets;
}

/** For each selected row, a bit for each bucket in which its count is above zero. */
export function bucketMasks(
  contributions: readonly Contribution[],
  { rows, places }: Selection,
  countsOf: (contribution: Contribution) => ArrayLike<number>,
): Int32Array {
  const masks = new Int32Array(rows.length);
  for (const contribution of contributions) {
    const [{ column, targets }, counts] = [contribution, countsOf(contribution)];
    for (let i = 0; i < targets.length; i++) {
      const place = places[targets[i]];
      if (place >= 0 && counts[i] > 0) masks[place] |= 1 << column;
    }
  }
  return masks;
}

export function bucketsInMask(mask: number): number {
  let count = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) count++;
  return count;
}
