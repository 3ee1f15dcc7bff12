import {
  columnsOf,
  describeExpr,
  describeName,
  replaceColumns,
  type Bound,
  type NamedBound,
  type NamedType,
} from '@ballpark/core';
import { columnNode } from '../binding/nodes.js';
import { withLink } from '../runtime/flow.js';
import { plainLink } from '../runtime/link.js';
import { fieldOf, plainColumn, positionIn } from './fields.js';
import { rowByRow, type NodeKind, type Plan, type PlanNode } from './plan.js';

export interface ProjectNode extends PlanNode {
  readonly kind: 'project';
  readonly outputs: readonly NamedBound[];
}

function primaryKeyAfter(input: Plan, outputs: readonly NamedBound[]): Plan['primaryKey'] {
  if (!input.primaryKey) return undefined;
  const firstCopies = new Map(
    outputs.toReversed().map(({ name, expr }) => [plainColumn(expr, input)?.name, name]),
  );
  const renamed = input.primaryKey.map((key) => firstCopies.get(key));
  return renamed.every((name) => name !== undefined) ? renamed : undefined;
}

export function projectNode(input: Plan, outputs: readonly NamedBound[]): ProjectNode {
  const schema = outputs.map((output) => fieldOf(output, input));
  const primaryKey = primaryKeyAfter(input, outputs);
  const { isAppendOnly, fused } = input;
  return Object.freeze({
    kind: 'project',
    inputs: [input],
    schema,
    isAppendOnly,
    primaryKey,
    fused,
    outputs,
  });
}

export function unchanged(field: NamedType): NamedBound {
  return { name: field.name, expr: columnNode(field) };
}

export function isUnchanged({ name, expr }: NamedBound): boolean {
  return expr.kind === 'column' && expr.name === name;
}

/** An expression over a projection's outputs, as one over its input. */
export function beforeProjection(expr: Bound, { outputs, schema }: ProjectNode): Bound {
  return replaceColumns(expr, (name) => outputs[positionIn(schema, name)].expr);
}

export function describeOutput(output: NamedBound): string {
  const name = describeName(output.name);
  return isUnchanged(output) ? name : `${name} = ${describeExpr(output.expr)}`;
}

export const projectKind: NodeKind<ProjectNode> = {
  rebuild: (node, [input]) => projectNode(input, node.outputs),
  prune: (node, needed) => {
    const outputs = node.outputs.filter(({ name }) => needed.includes(name));
    return { node: { ...node, outputs }, needs: [outputs.flatMap(({ expr }) => columnsOf(expr))] };
  },
  expressions: ({ outputs }) => outputs.map(({ expr }) => expr),
  lower: ({ inputs, outputs }, { lower }) =>
    withLink(lower(inputs[0]), plainLink({ kind: 'project', outputs })),
  describe: (node) => `select ${node.outputs.map(describeOutput).join(', ')}`,
  behaviour: rowByRow,
};
