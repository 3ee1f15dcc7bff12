import { perNode } from '@ballpark/core';
import { keepsUnmatchedRight } from '../joins/join-table.js';
import type { NamedAggregate } from '../aggregates/aggregation.js';
import type { AggregateNode } from './aggregate-node.js';
import { failsWithout, isNullWithout } from './nulls.js';
import { namesOf, type Plan } from './plan.js';

function skipsRows({ args }: NamedAggregate['call'], nulls: readonly string[]): boolean {
  return args.some((arg) => isNullWithout(arg, nulls));
}

/** The columns that are null in a group of nothing but late rows. */
function nullsInLateGroups({ keys, aggregates }: AggregateNode, nulls: string[]): string[] {
  const empty = aggregates.filter(
    ({ call }) => !call.name.startsWith('count') && skipsRows(call, nulls),
  );
  return namesOf([...keys.filter(({ expr }) => isNullWithout(expr, nulls)), ...empty]);
}

/**
 * A right or full hash join gives its unmatched right rows only at the end, so no sample has any. If a
 * plan has such rows, these are the columns that are null in them.
 */
const nullsInLateRows: (plan: Plan) => string[] | undefined = perNode((plan) => {
  if (plan.inputs.length === 0) return undefined;
  const [input] = plan.inputs;
  if (plan.kind === 'union') return plan.inputs.some(nullsInLateRows) ? [] : undefined;
  const nulls = nullsInLateRows(input);
  if (plan.kind === 'join' && plan.isAppendOnly && keepsUnmatchedRight(plan.spec.how))
    return nulls ?? namesOf(input.schema);
  if (!nulls) return undefined;
  if (plan.kind === 'filter') return failsWithout(plan.predicate, nulls) ? undefined : nulls;
  if (plan.kind === 'project')
    return namesOf(plan.outputs.filter(({ expr }) => isNullWithout(expr, nulls)));
  if (plan.kind === 'aggregate')
    return plan.keys.length > 0 ? nullsInLateGroups(plan, nulls) : undefined;
  return plan.kind === 'join' || plan.kind === 'shared' ? nulls : [];
});

/** Whether rows that come only at the end would count in an aggregate, so that its error cannot be told. */
export function countsLateRows(aggregates: readonly NamedAggregate[], input: Plan): boolean {
  const nulls = nullsInLateRows(input);
  return nulls !== undefined && aggregates.some(({ call }) => !skipsRows(call, nulls));
}
