import type { Node } from 'libpg-query';
import { unsupported } from '../syntax/errors.js';
import { bodyOf, itemsOf } from '../syntax/tree.js';

// Each set is an aggregate of its own.
const MOST_SETS = 256;

/** Every way to take one set from each list. */
function products(lists: readonly Node[][][]): Node[][] {
  if (lists.reduce((count, { length }) => count * length, 1) > MOST_SETS)
    throw unsupported(`GROUP BY with more than ${MOST_SETS} grouping sets`);
  return lists.reduce(
    (sets, list) => sets.flatMap((set) => list.map((next) => [...set, ...next])),
    [[]],
  );
}

function setsOf(node: Node): Node[][] {
  const { kind, content = [] } = bodyOf('GroupingSet', node) ?? {};
  const parts = content.map(itemsOf);
  switch (kind) {
    case 'GROUPING_SET_EMPTY':
      return [[]];
    case 'GROUPING_SET_ROLLUP':
      return [...parts.map((_, i) => parts.slice(0, parts.length - i).flat()), []];
    case 'GROUPING_SET_CUBE':
      return products(parts.map((part) => [part, []]));
    case 'GROUPING_SET_SETS':
      return content.flatMap(setsOf);
    default:
      return [itemsOf(node)];
  }
}

/** The sets of keys that GROUP BY asks for: just one, without ROLLUP, CUBE or GROUPING SETS. */
export function groupingSetsOf(clause: readonly Node[]): Node[][] {
  return products(clause.map(setsOf));
}
