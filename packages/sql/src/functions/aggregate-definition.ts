import type { Bound, BoundSortKey } from '@ballpark/core';

/** Registers one of the engine's aggregates, and gives its column. */
export type Compute = (name: string, args: readonly Bound[], settings?: unknown) => Bound;

export interface SqlAggregateCall {
  readonly name: string;
  readonly args: readonly Bound[];
  readonly isDistinct: boolean;
  readonly orderBy: readonly BoundSortKey[];
  readonly isWithinGroup: boolean;
}

/** Checks a call, and gives its result in terms of the engine's aggregates. */
export type SqlAggregate = (call: SqlAggregateCall, compute: Compute) => Bound;
