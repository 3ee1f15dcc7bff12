import { Frame, type Batch } from '@ballpark/core';
import { EXACT_SCALING, inferRows, type Aggregation } from '../aggregates/aggregation.js';
import { groupsOf } from '../aggregates/group-merger.js';
import { splitAtBoundary, type Boundary } from '../clustering/boundaries.js';
import { openAside } from '../clustering/open-groups.js';
import { reduceToGroups } from './partial-aggregate.js';
import type { StepContext } from './step-context.js';

/** Finishes the groups that lie wholly in this partition, and sets aside the state of the others. */
export interface ClusteredAggregateStep {
  readonly kind: 'clusteredAggregate';
  readonly aggregation: Aggregation;
  /** Absent if all groups are whole. */
  readonly boundary: Boundary | undefined;
}

export function clusteredAggregate(
  frame: Frame,
  step: ClusteredAggregateStep,
  context: StepContext,
): Frame {
  const { aggregation, boundary } = step;
  const reduce = (rows: Frame): Batch => reduceToGroups(rows, aggregation.partial, context);
  const split = boundary && splitAtBoundary(frame, boundary);
  if (split) context.setAside(openAside(split, (rows) => Frame.of(reduce(rows))));
  const groups = groupsOf(reduce(split?.inner ?? frame), aggregation.partial);
  return inferRows(aggregation, groups, EXACT_SCALING);
}
