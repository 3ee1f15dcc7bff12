import { columnsOf, conjunctsOf, findField, isBytes, type Bound } from '@ballpark/core';
import { mayFail } from '../functions/registry.js';
import { keeping } from '../plan/conditions.js';
import type { Plan } from '../plan/plan.js';
import { estimateOf } from './statistics/estimate.js';
import { byColumns, shareOf } from './statistics/selectivity.js';

// Text with few values comes as a dictionary, and is tested once for each of those.
const COST_OF_FREE_TEXT = 10;

/** Tests first what drops the most rows for its cost. What may fail goes last, behind all of its guards. */
export function orderConditions(node: Plan): Plan | undefined {
  const [scan] = node.inputs;
  if (node.kind !== 'filter' || scan.kind !== 'scan') return undefined;
  const conditions = conjunctsOf(node.predicate);
  const hasStatistics = columnsOf(node.predicate).some((name) => scan.table.statistics(name));
  if (conditions.length < 2 || !hasStatistics) return undefined;

  const estimate = estimateOf(scan);
  const costOf = (name: string): number =>
    isBytes(findField(scan.schema, name).type) && !estimate.column(name).isCounted
      ? COST_OF_FREE_TEXT
      : 1;
  const gainOf = (group: readonly Bound[]): number =>
    (1 - shareOf(group, estimate)) /
    columnsOf(group[0]).reduce((sum, name) => sum + costOf(name), 0.1);
  const groups = byColumns(conditions.filter((condition) => !mayFail(condition)));
  const ranked = groups
    .map((group) => ({ group, gain: gainOf(group) }))
    .sort((a, b) => b.gain - a.gain);
  const ordered = [...ranked.flatMap(({ group }) => group), ...conditions.filter(mayFail)];
  return ordered.every((condition, i) => condition === conditions[i])
    ? undefined
    : keeping(scan, ordered);
}
