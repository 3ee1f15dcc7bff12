import { aggregateKind } from './aggregate-node.js';
import { filterKind } from './filter-node.js';
import { limitKind } from './limit-node.js';
import type { NodeKind, Plan } from './plan.js';
import { projectKind } from './project-node.js';
import { scanKind } from './scan-node.js';
import { sortKind } from './sort-node.js';
import { statesKind } from './states-node.js';

const KINDS: { readonly [Node in Plan as Node['kind']]: NodeKind<Node> } = {
  scan: scanKind,
  states: statesKind,
  filter: filterKind,
  project: projectKind,
  aggregate: aggregateKind,
  sort: sortKind,
  limit: limitKind,
};

export function kindOf(node: Plan): NodeKind<Plan> {
  return KINDS[node.kind] as NodeKind<Plan>;
}
