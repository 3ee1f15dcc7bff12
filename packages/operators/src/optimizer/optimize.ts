import { kindOf } from '../plan/kinds.js';
import type { Plan } from '../plan/plan.js';
import { inlineProjectionIntoAggregate, mergeProjections } from './inline-projections.js';
import { pruneColumns } from './prune-columns.js';
import { pushFilterDown } from './push-filter-down.js';
import { skipPartitions } from './skip-partitions.js';
import { pushLimitDown, sortOnlyTopRows } from './top-k.js';

/** Gives a better node with the same answer, or nothing where it does not apply. */
export type Rule = (node: Plan) => Plan | undefined;

const RULES: readonly Rule[] = [
  pushFilterDown,
  mergeProjections,
  inlineProjectionIntoAggregate,
  pushLimitDown,
  sortOnlyTopRows,
];

/** Applies rules from the leaves up, until none applies anywhere. */
function rewrite(plan: Plan, rules: readonly Rule[]): Plan {
  const results = new WeakMap<Plan, Plan>();
  const improve = (original: Plan): Plan => {
    const inputs = original.inputs.map(visit);
    const isSame = inputs.every((input, i) => input === original.inputs[i]);
    const node = isSame ? original : kindOf(original).rebuild(original, inputs);
    for (const rule of rules) {
      const better = rule(node);
      if (better) return visit(better);
    }
    return node;
  };
  const visit = (original: Plan): Plan => {
    const result = results.get(original) ?? improve(original);
    results.set(original, result).set(result, result);
    return result;
  };
  return visit(plan);
}

export function optimize(plan: Plan): Plan {
  return pruneColumns(rewrite(rewrite(plan, RULES), [skipPartitions]));
}
