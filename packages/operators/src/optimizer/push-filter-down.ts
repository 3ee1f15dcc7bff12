import {
  columnsOf,
  conjunctsOf,
  findField,
  replaceColumns,
  type Bound,
  type NamedBound,
} from '@ballpark/core';
import { mayFail } from '../functions/registry.js';
import { keeping } from '../plan/conditions.js';
import { filterNode, type FilterNode } from '../plan/filter-node.js';
import type { Plan } from '../plan/plan.js';
import { beforeProjection, projectNode } from '../plan/project-node.js';
import { isSmall } from './inline-projections.js';
import { withInputs } from './rewrite.js';

/** A condition on the keys keeps or drops whole groups, so it may as well go before the grouping. */
function pushBelowGroups(
  { predicate, inputs: [input] }: FilterNode,
  keys: readonly NamedBound[],
): Plan | undefined {
  // A group holds both 0 and -0, and an estimate is rounded to find its group.
  const exact = keys.filter(
    ({ name, expr }) =>
      expr.type.kind !== 'float' && findField(input.schema, name).role === 'constant',
  );
  const keyOf = (name: string): Bound | undefined => exact.find((key) => key.name === name)?.expr;
  const conditions = conjunctsOf(predicate);
  const moved = conditions.filter(
    (condition) => !mayFail(condition) && columnsOf(condition).every(keyOf),
  );
  const below = moved.map((condition) => replaceColumns(condition, (name) => keyOf(name) as Bound));
  if (moved.length === 0 || keys.length === 0 || !isSmall(below)) return undefined;
  const rest = conditions.filter((condition) => !moved.includes(condition));
  return keeping(withInputs(input, [keeping(input.inputs[0], below)]), rest);
}

/** Moves a filter towards the scan, where statistics can answer it for whole partitions. */
export function pushFilterDown(node: Plan): Plan | undefined {
  if (node.kind !== 'filter') return undefined;
  const [input] = node.inputs;
  const [below] = input.inputs;
  const intoInputs = (): Plan =>
    withInputs(
      input,
      input.inputs.map((each) => filterNode(each, node.predicate)),
    );
  switch (input.kind) {
    case 'filter':
      return keeping(below, [input.predicate, node.predicate]);
    case 'project': {
      const predicate = beforeProjection(node.predicate, input);
      return isSmall([predicate])
        ? projectNode(filterNode(below, predicate), input.outputs)
        : undefined;
    }
    case 'sort':
      return input.count < Infinity ? undefined : intoInputs();
    case 'union':
      return intoInputs();
    case 'aggregate':
      return pushBelowGroups(node, input.keys);
    case 'window':
      return pushBelowGroups(
        node,
        input.partitionBy.flatMap((expr) =>
          expr.kind === 'column' ? [{ name: expr.name, expr }] : [],
        ),
      );
    default:
      return undefined;
  }
}
