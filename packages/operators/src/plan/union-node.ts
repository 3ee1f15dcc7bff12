import { findField, type PlanField } from '@ballpark/core';
import type { NodeKind, Plan, PlanNode } from './plan.js';

/** The rows of inputs that have the same columns, of the same types. */
export interface UnionNode extends PlanNode {
  readonly kind: 'union';
}

export function unionNode(inputs: readonly Plan[]): UnionNode {
  const schema = inputs[0].schema.map(({ name, type }): PlanField => {
    const fields = inputs.map((input) => findField(input.schema, name));
    return {
      name,
      type,
      role: fields.some(({ role }) => role === 'estimate') ? 'estimate' : 'constant',
      degree: Math.max(...fields.map(({ degree = 0 }) => degree)),
      isAggregated: fields.some((field) => field.isAggregated),
    };
  });
  return Object.freeze({
    kind: 'union',
    inputs,
    schema,
    isAppendOnly: inputs.every((input) => input.isAppendOnly),
  });
}

export const unionKind: NodeKind<UnionNode> = {
  rebuild: (_, inputs) => unionNode(inputs),
  prune: (node, needed) => ({ node, needs: node.inputs.map(() => needed) }),
  keepsColumns: true,
  lower: ({ inputs }, { lower }) => inputs.flatMap(lower),
  describe: () => 'union',
  behaviour: ({ isAppendOnly }) =>
    isAppendOnly ? 'streams: all of its inputs do' : 'revises: one of its inputs does',
};
