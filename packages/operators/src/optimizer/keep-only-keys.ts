import { columnNode } from '../binding/nodes.js';
import { onlyFilters } from '../joins/join-table.js';
import { aggregateNode } from '../plan/aggregate-node.js';
import { passesEventsOn } from '../plan/arrival.js';
import { joinNode } from '../plan/join-node.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { unusedName } from './unused-name.js';

/** A semi or anti join asks only which keys the events on its right have had, so it keeps each once. */
export function keepOnlyKeysOfEvents(node: Plan): Plan | undefined {
  if (node.kind !== 'join') return undefined;
  const {
    spec,
    inputs: [left, right],
  } = node;
  const hasOnlyKeys = spec.rightKeys.length > 0 && !spec.condition;
  if (!onlyFilters(spec.how) || !hasOnlyKeys || !passesEventsOn(right)) return undefined;
  const taken = new Set(namesOf(left.schema));
  const keys = spec.rightKeys.map((expr, i) => ({ name: unusedName(`key ${i + 1}`, taken), expr }));
  const groups = aggregateNode(right, keys, []);
  return joinNode(left, groups, { ...spec, rightKeys: groups.schema.map(columnNode), carried: [] });
}
