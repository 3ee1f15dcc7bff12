import { connect } from '../binding/nodes.js';
import { filterNode } from '../plan/filter-node.js';
import type { Plan } from '../plan/plan.js';
import { beforeProjection, projectNode } from '../plan/project-node.js';
import { sortNode } from '../plan/sort-node.js';
import { isSmall } from './inline-projections.js';

/** Moves a filter towards the scan, where statistics can answer it for whole partitions. */
export function pushFilterDown(node: Plan): Plan | undefined {
  if (node.kind !== 'filter') return undefined;
  const [input] = node.inputs;
  const [below] = input.inputs;
  switch (input.kind) {
    case 'filter':
      return filterNode(below, connect('and', [input.predicate, node.predicate]));
    case 'project': {
      const predicate = beforeProjection(node.predicate, input);
      return isSmall([predicate])
        ? projectNode(filterNode(below, predicate), input.outputs)
        : undefined;
    }
    case 'sort':
      return input.count < Infinity
        ? undefined
        : sortNode(filterNode(below, node.predicate), input.keys);
    default:
      return undefined;
  }
}
