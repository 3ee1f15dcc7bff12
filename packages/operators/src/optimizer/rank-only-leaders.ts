import { conjunctsOf, type Bound } from '@ballpark/core';
import { plainColumn } from '../plan/fields.js';
import { filterNode } from '../plan/filter-node.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { windowNode, type WindowNode } from '../plan/window-node.js';

// Finding the leaders takes up to this many steps a row.
const MOST_PLACES = 128;
// These depend only on the rows ahead, of which there are at least as many as they say.
const PLACES = ['rowNumber', 'rank'];

/** The last place that a condition lets through. */
function lastPlaceIn(condition: Bound, window: WindowNode): number {
  if (condition.kind !== 'call' || !['eq', 'lt', 'le', 'gt', 'ge'].includes(condition.name))
    return Infinity;
  const { name, args } = condition;
  const [place, bound] = name.startsWith('g') ? args.toReversed() : args;
  const column = plainColumn(place, window);
  const isPlace = column !== undefined && namesOf(window.outputs).includes(column.name);
  if (!isPlace || bound.kind !== 'literal' || bound.type.kind !== 'integer') return Infinity;
  return Math.max(1, Number(bound.value) - (name.endsWith('t') ? 1 : 0));
}

/** A row that is behind the last wanted place within its own partition of the file need not be ranked. */
export function rankOnlyLeaders(node: Plan): Plan | undefined {
  const [window] = node.inputs;
  if (node.kind !== 'filter' || window.kind !== 'window' || window.lastPlace) return undefined;
  const { inputs, partitionBy, orderBy, outputs } = window;
  const onlyRanks = orderBy.length > 0 && outputs.every(({ call }) => PLACES.includes(call.name));
  if (!onlyRanks || !inputs[0].isAppendOnly) return undefined;
  const last = Math.min(...conjunctsOf(node.predicate).map((each) => lastPlaceIn(each, window)));
  if (last > MOST_PLACES) return undefined;
  return filterNode(windowNode(inputs[0], partitionBy, orderBy, outputs, last), node.predicate);
}
