import { limitNode } from '../plan/limit-node.js';
import type { Plan } from '../plan/plan.js';
import { projectNode } from '../plan/project-node.js';
import { sortNode } from '../plan/sort-node.js';

export function pushLimitDown(node: Plan): Plan | undefined {
  const [input] = node.inputs;
  if (node.kind !== 'limit' || input.kind !== 'project') return undefined;
  return projectNode(limitNode(input.inputs[0], node.count, node.offset), input.outputs);
}

export function sortOnlyTopRows(node: Plan): Plan | undefined {
  const [input] = node.inputs;
  if (node.kind !== 'limit' || input.kind !== 'sort') return undefined;
  const { count, offset } = node;
  if (input.count <= offset + count) return offset === 0 ? input : undefined;
  return limitNode(sortNode(input.inputs[0], input.keys, offset + count), count, offset);
}
