import { columnsOf, conjunctsOf, describeExpr, type Bound, type Growth } from '@ballpark/core';
import { withLink } from '../runtime/flow.js';
import { plainLink } from '../runtime/link.js';
import { degreeOf, fieldOf } from './fields.js';
import { rowByRow, type NodeKind, type Plan, type PlanNode } from './plan.js';

export interface FilterNode extends PlanNode {
  readonly kind: 'filter';
  readonly predicate: Bound;
}

export function filterNode(input: Plan, predicate: Bound): FilterNode {
  const { schema, isAppendOnly, primaryKey, fused } = input;
  return Object.freeze({
    kind: 'filter',
    inputs: [input],
    schema,
    isAppendOnly,
    primaryKey,
    fused,
    predicate,
  });
}

export function readsEstimate(predicate: Bound, input: Plan): boolean {
  return fieldOf({ name: '', expr: predicate }, input).role === 'estimate';
}

function wantsLargeTotal(condition: Bound, input: Plan): boolean {
  if (condition.kind !== 'call' || !['gt', 'ge', 'lt', 'le'].includes(condition.name)) return false;
  const [larger, smaller] = condition.name.startsWith('g')
    ? condition.args
    : condition.args.toReversed();
  return degreeOf(larger, input) > degreeOf(smaller, input);
}

/** A group that has not come up yet is a small one, so the large groups do not stand for it. */
function withoutUnseenGroups(growth: Growth): Growth {
  const unseen = Math.max(1, growth.inflation * (growth.pendingScale ?? 1));
  return {
    ...growth,
    expansion: Math.max(1, growth.expansion / unseen),
    inflation: growth.inflation / unseen,
    strata: unseen > 1 ? undefined : growth.strata,
  };
}

export const filterKind: NodeKind<FilterNode> = {
  rebuild: (node, [input]) => filterNode(input, node.predicate),
  prune: (node, needed) => ({ node, needs: [[...needed, ...columnsOf(node.predicate)]] }),
  expressions: ({ predicate }) => [predicate],
  lower: ({ inputs: [input], predicate }, { lower }) => {
    const keepsLarge = conjunctsOf(predicate).some((condition) =>
      wantsLargeTotal(condition, input),
    );
    const link = {
      ...plainLink({ kind: 'filter', predicate }),
      choosesByEstimate: readsEstimate(predicate, input),
    };
    return withLink(
      lower(input),
      keepsLarge ? { ...link, adjustGrowth: withoutUnseenGroups } : link,
    );
  },
  describe: (node) => `where ${describeExpr(node.predicate)}`,
  behaviour: (node) =>
    readsEstimate(node.predicate, node)
      ? 'revises: a row may pass on one estimate and fail on the next'
      : rowByRow(node),
};
