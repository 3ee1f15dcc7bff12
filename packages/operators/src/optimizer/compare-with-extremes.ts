import { columnsOf, isNested } from '@ballpark/core';
import { bindAggregateFunction } from '../aggregates/aggregation.js';
import { callNode, columnNode } from '../binding/nodes.js';
import { mayFail } from '../functions/registry.js';
import { onlyFilters } from '../joins/join-table.js';
import { aggregateNode } from '../plan/aggregate-node.js';
import { equal, isOver, joinOn } from '../plan/conditions.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { estimateOf } from './statistics/estimate.js';
import { unusedName } from './unused-name.js';

// Up to this many rows for each key, trying them all costs about as much as grouping them.
const LEAST_ROWS_PER_KEY = 16;
const INEQUALITIES = ['lt', 'le', 'gt', 'ge'];

/** Some right row passes an inequality exactly if the most extreme one does, so only that is kept. */
export function compareWithExtremes(node: Plan): Plan | undefined {
  if (node.kind !== 'join' || node.method.kind !== 'hash') return undefined;
  const { how, condition, leftKeys, rightKeys } = node.spec;
  if (!onlyFilters(how) || condition?.kind !== 'call' || !INEQUALITIES.includes(condition.name))
    return undefined;
  const [left, right] = node.inputs;
  const side = condition.args.findIndex((arg) => columnsOf(arg).length > 0 && isOver(arg, right));
  if (side < 0 || !isOver(condition.args[1 - side], left)) return undefined;
  const value = condition.args[side];
  if (mayFail(value) || [value, ...rightKeys].some(({ type }) => isNested(type))) return undefined;

  const isLarger = condition.name.startsWith('g') === (side === 0);
  const extreme = isLarger ? 'max' : 'min';
  const taken = new Set(namesOf(left.schema));
  const groups = aggregateNode(
    right,
    rightKeys.map((expr, i) => ({ name: unusedName(`key ${i + 1}`, taken), expr })),
    [{ name: unusedName(extreme, taken), call: bindAggregateFunction(extreme, [value]) }],
  );
  if (estimateOf(right).rows < LEAST_ROWS_PER_KEY * Math.max(1, estimateOf(groups).rows))
    return undefined;
  const columns = groups.schema.map(columnNode);
  const conditions = [
    ...leftKeys.map((key, i) => equal(key, columns[i])),
    callNode(condition.name, condition.args.with(side, columns[leftKeys.length]), condition.type),
  ];
  return joinOn(left, groups, how, conditions, 'wait');
}
