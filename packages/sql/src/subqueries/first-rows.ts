import type { Bound, BoundSortKey } from '@ballpark/core';
import {
  bindLiteral,
  bindWindowCall,
  call,
  columnNode,
  filterNode,
  projectNode,
  unchanged,
  windowNode,
  type Plan,
} from '@ballpark/operators';
import type { UniqueNames } from '../names.js';

/** Adds a last column, with each row's number in its group. */
export function numbered(
  plan: Plan,
  groups: readonly Bound[],
  order: readonly BoundSortKey[],
  name: string,
): Plan {
  const rowNumber = bindWindowCall('rowNumber', [], { unit: 'rows', start: -Infinity, end: 0 });
  return windowNode(plan, groups, order, [{ name, call: rowNumber }]);
}

/** A LIMIT for each group. */
export function firstRowsOfEach(
  plan: Plan,
  groups: readonly Bound[],
  order: readonly BoundSortKey[],
  { count, offset }: { readonly count: number; readonly offset: number },
  names: UniqueNames,
): Plan {
  const rows = numbered(plan, groups, order, names.fresh('row_number'));
  const place = columnNode(rows.schema[plan.schema.length]);
  const isKept = call('between', place, bindLiteral(offset + 1), bindLiteral(offset + count));
  return projectNode(filterNode(rows, isKept), plan.schema.map(unchanged));
}
