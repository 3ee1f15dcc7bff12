import { allocateLike, type Bound, type Column, type DataType } from '@ballpark/core';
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
export interface Accumulator {
  reserve(groups: number): void;
  /** Writes the code that takes in one row's arguments. */
  update(group: GroupCode, args: readonly Value[]): void;
  /** Writes the code that takes in one row of what another accumulator `read`. */
  merge(group: GroupCode, state: readonly Value[]): void;
  /** Columns that later updates leave alone. */
  read(groups: number): Column[];
}

export interface AccumulatorKind {
  /** How many columns `read` gives. */
  readonly width: number;
  create(types: readonly DataType[]): Accumulator;
}

/** A quantity that an aggregate needs. Aggregates that need the same one share it. */
export interface AccumulatorSpec {
  readonly kind: string;
  readonly args: readonly Bound[];
}

/** Zeros are added, up to at least `length`. */
export function extended<Values extends Float64Array | Uint8Array>(
  values: Values,
  length: number,
): Values {
  if (length <= values.length) return values;
  const longer = allocateLike(values, Math.max(length, 2 * values.length));
  longer.set(values);
  longer.fill(0, values.length);
  return longer;
}
