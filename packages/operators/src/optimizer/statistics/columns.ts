import {
  isBytes,
  isNested,
  perNode,
  scalarsOf,
  type ColumnStatistics,
  type NamedType,
  type Table,
} from '@ballpark/core';
import { rowsIn } from '../../plan/scan-node.js';

/** What statistics suggest about a column. It only guides choices between plans with the same answer. */
export interface ColumnFacts {
  /** How many values it has in its table. Unless they were counted, it is an upper bound. */
  readonly distinct: number;
  readonly isCounted: boolean;
  /** In the steps of its type. */
  readonly range?: readonly [least: number, greatest: number] | undefined;
  /** The share of those values that conditions on the column itself have left. */
  readonly share: number;
  readonly tableRows: number;
}

export function unknownColumn(rows: number): ColumnFacts {
  return { distinct: Math.max(1, rows), isCounted: false, share: 1, tableRows: rows };
}

const rangeIn = perNode((statistics: ColumnStatistics): ColumnFacts['range'] => {
  const bounds = [statistics.min, statistics.max]
    .flatMap(scalarsOf)
    .filter((bound) => bound !== null)
    .map(Number);
  const least = bounds.reduce((a, b) => Math.min(a, b), Infinity);
  const greatest = bounds.reduce((a, b) => Math.max(a, b), -Infinity);
  return Number.isFinite(greatest - least) ? [least, greatest] : undefined;
});

function rangeOf(table: Table, { name, type }: NamedType): ColumnFacts['range'] {
  const statistics = isBytes(type) || isNested(type) ? undefined : table.statistics(name);
  return statistics && rangeIn(statistics);
}

export function spanOf({ range }: ColumnFacts): number | undefined {
  return range && range[1] - range[0] + 1;
}

export function factsOf(table: Table, field: NamedType): ColumnFacts {
  const facts = { ...unknownColumn(rowsIn(table.partitions)), range: rangeOf(table, field) };
  // As a key, a column without values matches as little as one with no end of them.
  if (facts.tableRows === 0)
    return { ...facts, distinct: Number.MAX_SAFE_INTEGER, isCounted: true };
  const counted = table.distinctValues?.(field.name);
  if (counted) return { ...facts, distinct: counted, isCounted: true };
  const span = field.type.kind === 'float' ? undefined : spanOf(facts);
  return { ...facts, distinct: Math.min(facts.distinct, span ?? Infinity) };
}

/**
 * How many values the columns of a join's key are drawn from. One of them is usually its table's own
 * key, and it lies the most thinly in its range.
 */
export function domainOf(columns: readonly ColumnFacts[]): number {
  const most = (part: (facts: ColumnFacts) => number): number => Math.max(...columns.map(part));
  const widest = most((facts) => spanOf(facts) ?? NaN);
  const bounds = columns.map((facts) => facts.distinct * (widest / (spanOf(facts) ?? NaN) || 1));
  const counted = most(({ isCounted, distinct }) => (isCounted ? distinct : 1));
  const whole = Math.min(
    Math.max(counted, Math.min(...bounds)),
    most(({ distinct }) => distinct),
  );
  return Math.max(1, whole * most(({ share }) => share));
}

/** How many of `values` equally likely ones come up among some rows. */
export function valuesAmong(rows: number, values: number): number {
  return Math.min(rows, Math.max(1, -values * Math.expm1(-rows / values)));
}
