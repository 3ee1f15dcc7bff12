import { sizeOf, type Bound, type NamedBound } from '@ballpark/core';
import { aggregateNode } from '../plan/aggregate-node.js';
import type { Plan } from '../plan/plan.js';
import { beforeProjection, projectNode, type ProjectNode } from '../plan/project-node.js';

// A column that is used twice at every level would otherwise double the expression each time.
const MOST_INLINED_NODES = 500;

export function isSmall(exprs: readonly Bound[]): boolean {
  return exprs.every((expr) => sizeOf(expr) <= MOST_INLINED_NODES);
}

function inlined(outputs: readonly NamedBound[], input: ProjectNode): NamedBound[] {
  return outputs.map(({ name, expr }) => ({ name, expr: beforeProjection(expr, input) }));
}

export function mergeProjections(node: Plan): Plan | undefined {
  const [input] = node.inputs;
  if (node.kind !== 'project' || input.kind !== 'project') return undefined;
  const outputs = inlined(node.outputs, input);
  return isSmall(outputs.map(({ expr }) => expr))
    ? projectNode(input.inputs[0], outputs)
    : undefined;
}

/** Derived values then go from registers into the sums, and are never stored as columns. */
export function inlineProjectionIntoAggregate(node: Plan): Plan | undefined {
  const [input] = node.inputs;
  if (node.kind !== 'aggregate' || input.kind !== 'project') return undefined;
  const keys = inlined(node.keys, input);
  const aggregates = node.aggregates.map(({ name, call }) => ({
    name,
    call: { ...call, args: call.args.map((arg) => beforeProjection(arg, input)) },
  }));
  const exprs = [...keys.map(({ expr }) => expr), ...aggregates.flatMap(({ call }) => call.args)];
  return isSmall(exprs) ? aggregateNode(input.inputs[0], keys, aggregates, node.isRaw) : undefined;
}
