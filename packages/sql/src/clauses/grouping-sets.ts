import type { Node } from 'libpg-query';
import type { NamedBound } from '@ballpark/core';
import {
  aggregateNode,
  columnNode,
  integerNode,
  literalNode,
  projectNode,
  unionNode,
  type NamedAggregate,
  type Plan,
} from '@ballpark/operators';
import { checkLimit } from '../limits.js';
import { readTwice } from '../subqueries/decorrelate.js';
import { unsupported } from '../syntax/errors.js';
import { bodyOf, itemsOf } from '../syntax/tree.js';

export interface GroupingSets {
  readonly keys: readonly NamedBound[];
  readonly aggregates: readonly NamedAggregate[];
  /** The names of the keys in each set. */
  readonly sets: readonly (readonly string[])[];
  /** The name of the column for each GROUPING call, and the names of its keys. */
  readonly levels: ReadonlyMap<string, readonly string[]>;
}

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

/** The groups of every set, each with nulls for the keys that its set lacks. */
export function planGroupingSets(
  rows: Plan,
  { keys, aggregates, sets, levels }: GroupingSets,
): Plan {
  checkLimit('groupingKeys', keys.length);
  const shared = readTwice(rows);
  const planOf = (set: readonly string[]): Plan => {
    const own = keys.filter(({ name }) => set.includes(name));
    const bitsOf = (asked: readonly string[]): number =>
      asked.reduce((bits, key) => 2 * bits + Number(!set.includes(key)), 0);
    return projectNode(aggregateNode(shared, own, aggregates), [
      ...keys.map(({ name, expr: { type } }) => ({
        name,
        expr: set.includes(name) ? columnNode({ name, type }) : literalNode(null, type),
      })),
      ...aggregates.map(({ name, call: { type } }) => ({ name, expr: columnNode({ name, type }) })),
      ...[...levels].map(([name, asked]) => ({ name, expr: integerNode(bitsOf(asked)) })),
    ]);
  };
  return unionNode(sets.map(planOf));
}
