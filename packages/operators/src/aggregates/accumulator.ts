import { allocateLike, numberColumn, type Bound, type Column, type DataType } from '@ballpark/core';
import { scaleTotals } from '@ballpark/inference';
import type { Grouping } from '../kernels/key-table.js';
import type { Holder } from '../memory/tally.js';
import type { Resampled, Resampling } from '../uncertainty/resampling.js';
import { doubles } from './aggregate-function.js';
import type { Loop } from '../codegen/loop.js';
import type { Value } from '../codegen/value.js';

/** The group of the current row, inside a generated loop. */
export interface GroupCode {
  readonly loop: Loop;
  readonly id: string;
  /** Code that reads or writes the group's element of an array. */
  cell(array: ArrayLike<unknown>): string;
}

/**
 * One mergeable quantity for every group, in arrays indexed by the group's number. It sees no nulls:
 * the caller skips each row that has one.
 */
export interface Accumulator extends Holder {
  reserve(groups: number): void;
  /** Writes the code that takes in one row's arguments. */
  update(group: GroupCode, args: readonly Value[]): void;
  /** Writes the code that takes in one row of what another accumulator `read`. */
  merge(group: GroupCode, state: readonly Value[]): void;
  /** Columns that later updates leave alone. */
  read(groups: number): Column[];
}

/** State that a fused loop cannot keep: it is built from whole columns, and has any number of rows. */
export interface Collector extends Holder {
  /** Takes in another state. `groups` gives the number here of each of its groups. If the state's
   * rows are not groups, it gives the row that each went into, which is known by the next `read`. */
  merge(
    groups: Int32Array | undefined,
    state: readonly Column[],
    groupCount: number,
  ): Int32Array | undefined;
  read(groupCount: number): Column[];
}

interface StateKind {
  /** How many columns the state has. */
  readonly width: number;
  /** The state if each row had occurred `weight` times. Absent where that makes no difference. */
  readonly weighted?: (state: readonly Column[], weight: number) => Column[];
  /** Whether its columns hold whole numbers, which may travel in narrower arrays. */
  isWhole?(spec: AccumulatorSpec): boolean;
  resample(resampling: Resampling, spec: AccumulatorSpec): Resampled;
  /** It calls a user's closure. */
  readonly isLocal?: boolean;
}

export interface AccumulatorKind extends StateKind {
  create(types: readonly DataType[]): Accumulator;
}

export interface CollectorKind extends StateKind {
  /** The state of one batch. */
  collect(
    spec: AccumulatorSpec,
    args: readonly Column[],
    grouping: Grouping | undefined,
    length: number,
  ): Column[];
  createCollector(spec: AccumulatorSpec): Collector;
}

/** A quantity that an aggregate needs. Aggregates that need the same one share it. */
export interface AccumulatorSpec {
  readonly kind: string;
  readonly args: readonly Bound[];
  readonly settings?: unknown;
}

/** The weighting of a state whose columns at these positions grow with the rows. */
export function weightedAt(...positions: number[]): NonNullable<StateKind['weighted']> {
  return (state, weight) =>
    state.map((column, i) =>
      positions.includes(i)
        ? numberColumn(scaleTotals(doubles(column), weight), undefined, true)
        : column,
    );
}

/** Zeros are added, up to at least `length`. */
export function extended<Values extends Float64Array | Int32Array | Uint8Array>(
  values: Values,
  length: number,
): Values {
  if (length <= values.length) return values;
  const longer = allocateLike(values, Math.max(length, 2 * values.length));
  longer.set(values);
  longer.fill(0, values.length);
  return longer;
}

/** A copy of the first values. Unlike `slice`, it draws on scratch memory during a task. */
export function firstOf<Values extends Float64Array | Uint8Array>(
  values: Values,
  length: number,
): Values {
  const copy = allocateLike(values, length);
  copy.set(values.subarray(0, length));
  return copy;
}
