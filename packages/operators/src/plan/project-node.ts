import {
  columnsOf,
  describeExpr,
  describeName,
  findField,
  type Bound,
  type NamedBound,
  replaceColumns,
} from '@ballpark/core';
import { roleOf } from '../binding/bind.js';
import { withStep } from '../runtime/flow.js';
import type { NodeKind, Plan, PlanNode } from './plan.js';

export interface ProjectNode extends PlanNode {
  readonly kind: 'project';
  readonly outputs: readonly NamedBound[];
}

export function projectNode(input: Plan, outputs: readonly NamedBound[]): ProjectNode {
  const schema = outputs.map(({ name, expr }) => ({
    name,
    type: expr.type,
    role: roleOf(expr, input.schema),
  }));
  const { isAppendOnly } = input;
  return Object.freeze({ kind: 'project', inputs: [input], schema, isAppendOnly, outputs });
}

/** An expression over a projection's outputs, as one over its input. */
export function beforeProjection(expr: Bound, { outputs, schema }: ProjectNode): Bound {
  return replaceColumns(expr, (name) => outputs[schema.indexOf(findField(schema, name))].expr);
}

export function describeOutput({ name, expr }: NamedBound): string {
  const isUnchanged = expr.kind === 'column' && expr.name === name;
  return isUnchanged ? describeName(name) : `${describeName(name)} = ${describeExpr(expr)}`;
}

export const projectKind: NodeKind<ProjectNode> = {
  rebuild: (node, [input]) => projectNode(input, node.outputs),
  prune: (node, needed) => {
    const outputs = node.outputs.filter(({ name }) => needed.includes(name));
    return { node: { ...node, outputs }, needs: [outputs.flatMap(({ expr }) => columnsOf(expr))] };
  },
  lower: ({ inputs, outputs, schema }, { lower }) =>
    withStep(lower(inputs[0]), { kind: 'project', outputs }, schema),
  describe: (node) => `select ${node.outputs.map(describeOutput).join(', ')}`,
};
