import { BallparkError, type Bound, type BoundSortKey } from '@ballpark/core';
import type { Wanted } from '@ballpark/operators';
import { checkArguments, unsupported } from './definition.js';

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

/** The checked arguments of a call that is not WITHIN GROUP. The first `least` must be given. */
export function argumentsOf(
  { name, args, isWithinGroup }: SqlAggregateCall,
  parameters: readonly Wanted[],
  least = parameters.length,
): Bound[] {
  if (isWithinGroup) throw new BallparkError('INVALID_SQL', `${name}() takes no WITHIN GROUP.`);
  return checkArguments(name, args, parameters, least);
}

export function refuseDistinct({ name, isDistinct }: SqlAggregateCall): void {
  if (isDistinct) throw unsupported(`${name}() with DISTINCT is not supported.`);
}

/** An aggregate to which the order of the rows makes no difference, and that takes no DISTINCT. */
export function ofAllRows(
  parameters: readonly Wanted[],
  bind: (args: readonly Bound[], compute: Compute) => Bound,
): SqlAggregate {
  return (call, compute) => {
    refuseDistinct(call);
    return bind(argumentsOf(call, parameters), compute);
  };
}

/** The one sort key of a call WITHIN GROUP, whose values are what is aggregated. */
export function keyWithinGroup({ name, orderBy, isWithinGroup }: SqlAggregateCall): BoundSortKey {
  if (isWithinGroup && orderBy.length === 1) return orderBy[0];
  throw new BallparkError('INVALID_SQL', `${name}() needs WITHIN GROUP (ORDER BY one value).`);
}
