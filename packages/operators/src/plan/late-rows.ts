import { keepsUnmatchedRight } from '../joins/join-table.js';
import type { NamedAggregate } from '../aggregates/aggregation.js';
import { failsWithout, isNullWithout } from './nulls.js';
import { namesOf, type Plan } from './plan.js';

/**
 * A right or full hash join gives its unmatched right rows only at the end, so no sample has any. If a
 * plan has such rows, these are the columns that are null in them.
 */
function nullsInLateRows(plan: Plan): string[] | undefined {
  if (!plan.isAppendOnly || plan.inputs.length === 0) return undefined;
  const [input] = plan.inputs;
  if (plan.kind === 'union') return plan.inputs.some(nullsInLateRows) ? [] : undefined;
  const nulls = nullsInLateRows(input);
  if (plan.kind === 'join' && keepsUnmatchedRight(plan.spec.how))
    return nulls ?? namesOf(input.schema);
  if (!nulls) return undefined;
  if (plan.kind === 'filter') return failsWithout(plan.predicate, nulls) ? undefined : nulls;
  if (plan.kind === 'project')
    return namesOf(plan.outputs.filter(({ expr }) => isNullWithout(expr, nulls)));
  return plan.kind === 'join' || plan.kind === 'shared' ? nulls : [];
}

/** Whether rows that come only at the end would count in an aggregate, so that its error cannot be told. */
export function countsLateRows(aggregates: readonly NamedAggregate[], input: Plan): boolean {
  const nulls = nullsInLateRows(input);
  return (
    nulls !== undefined &&
    aggregates.some(({ call }) => !call.args.some((arg) => isNullWithout(arg, nulls)))
  );
}
