import type { Bound } from '@ballpark/core';
import { aggregateKind } from './aggregate-node.js';
import { filterKind } from './filter-node.js';
import { inferKind } from './infer-node.js';
import { joinKind } from './join-node.js';
import { limitKind } from './limit-node.js';
import { mapKind } from './map-node.js';
import { outputKind } from './output-node.js';
import type { NodeKind, Plan } from './plan.js';
import { projectKind } from './project-node.js';
import { scanKind } from './scan-node.js';
import { sharedKind } from './shared-node.js';
import { sortKind } from './sort-node.js';
import { statesKind } from './states-node.js';
import { unionKind } from './union-node.js';
import { valuesKind } from './values-node.js';
import { windowKind } from './window-node.js';

const KINDS: { readonly [Node in Plan as Node['kind']]: NodeKind<Node> } = {
  aggregate: aggregateKind,
  filter: filterKind,
  infer: inferKind,
  join: joinKind,
  limit: limitKind,
  map: mapKind,
  output: outputKind,
  project: projectKind,
  scan: scanKind,
  shared: sharedKind,
  sort: sortKind,
  states: statesKind,
  union: unionKind,
  values: valuesKind,
  window: windowKind,
};

export function kindOf(node: Plan): NodeKind<Plan> {
  return KINDS[node.kind] as NodeKind<Plan>;
}

export function expressionsOf(node: Plan): readonly Bound[] {
  return kindOf(node).expressions?.(node) ?? [];
}
