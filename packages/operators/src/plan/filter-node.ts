import { columnsOf, describeExpr, type Bound } from '@ballpark/core';
import { withLink } from '../runtime/flow.js';
import { plainLink } from '../runtime/link.js';
import { fieldOf } from './fields.js';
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

export const filterKind: NodeKind<FilterNode> = {
  rebuild: (node, [input]) => filterNode(input, node.predicate),
  prune: (node, needed) => ({ node, needs: [[...needed, ...columnsOf(node.predicate)]] }),
  lower: ({ inputs, predicate }, { lower }) =>
    withLink(lower(inputs[0]), plainLink({ kind: 'filter', predicate })),
  describe: (node) => `where ${describeExpr(node.predicate)}`,
  behaviour: (node) =>
    fieldOf({ name: '', expr: node.predicate }, node).role === 'estimate'
      ? 'revises: a row may pass on one estimate and fail on the next'
      : rowByRow(node),
};
