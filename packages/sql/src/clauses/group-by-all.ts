import type { Node } from 'libpg-query';
import { isAggregateCall } from '../expressions/calls.js';
import { named } from '../names.js';
import type { Relation } from '../scope.js';
import { bodyOf, columnNamesIn, hasNode, hasSubquery } from '../syntax/tree.js';
import { isBound, type Target } from './targets.js';

export function isOverManyRows(node: Node): boolean {
  return isAggregateCall(node) || 'GroupingFunc' in node || !!bodyOf('FuncCall', node)?.over;
}

/** What GROUP BY ALL may group by: the targets that use no aggregate, not even through an alias. */
export function plainTargets(targets: readonly Target[], { columns }: Relation): Target[] {
  const aggregated: string[] = [];
  const isAggregated = ([name, ...rest]: readonly string[]): boolean =>
    rest.length === 0 &&
    named(aggregated, name, String).length > 0 &&
    named(columns, name, (column) => column.name).length === 0;
  return targets.filter(({ name, value }) => {
    if (isBound(value)) return true;
    const used = columnNamesIn(value).filter((parts) => parts.length > 0);
    if (!hasNode(value, isOverManyRows) && !used.some(isAggregated))
      return used.length > 0 || hasSubquery(value);
    aggregated.push(name);
    return false;
  });
}
