import type { Bound } from '@ballpark/core';
import { isWorthSharing, sharedNode, type Plan } from '@ballpark/operators';
import type { Correlation } from './correlation.js';
import { joinOuterValues } from './join-outer-values.js';
import { liftConditions } from './lift-conditions.js';

/** A subquery that runs once, and the conditions on which its rows belong to an outer row. */
export interface Decorrelated {
  readonly outer: Plan;
  readonly plan: Plan;
  readonly conditions: readonly Bound[];
}

export function readTwice(plan: Plan): Plan {
  return isWorthSharing(plan) ? sharedNode(plan) : plan;
}

/** Lifts the subquery's conditions if it can, and otherwise runs it for all outer values at once. */
export function decorrelate(
  subquery: Plan,
  correlation: Correlation,
  given: Plan,
  lifted = liftConditions(subquery, correlation),
): Decorrelated {
  const outer = lifted ? given : readTwice(given);
  const { plan, conditions } = lifted ?? joinOuterValues(subquery, correlation, outer);
  return { outer, plan, conditions: conditions.map((condition) => correlation.outward(condition)) };
}
