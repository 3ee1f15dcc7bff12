import { columnsOf, describeExpr, type Bound } from '@ballpark/core';
import { withStep } from '../runtime/flow.js';
import type { NodeKind, Plan, PlanNode } from './plan.js';

export interface FilterNode extends PlanNode {
  readonly kind: 'filter';
  readonly predicate: Bound;
}

export function filterNode(input: Plan, predicate: Bound): FilterNode {
  const { schema, isAppendOnly } = input;
  return Object.freeze({ kind: 'filter', inputs: [input], schema, isAppendOnly, predicate });
}

export const filterKind: NodeKind<FilterNode> = {
  rebuild: (node, [input]) => filterNode(input, node.predicate),
  prune: (node, needed) => ({ node, needs: [[...needed, ...columnsOf(node.predicate)]] }),
  lower: ({ inputs, predicate, schema }, { lower }) =>
    withStep(lower(inputs[0]), { kind: 'filter', predicate }, schema),
  describe: (node) => `where ${describeExpr(node.predicate)}`,
};
