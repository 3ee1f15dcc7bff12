import {
  columnsOf,
  conjunctsOf,
  isStoredAlike,
  type Bound,
  type BoundCall,
  type BoundLiteral,
  type Scalar,
} from '@ballpark/core';
import type { ColumnFacts } from './columns.js';

export interface Columns {
  column(name: string): ColumnFacts;
}

// Guesses for what statistics do not tell.
const OF_ANY_TEST = 1 / 3;
const OF_PATTERN = 0.1;
const OF_NULL = 0.1;
const MOST_LABELS = 50;
const LEAST_SHARE = 1e-4;

export function factsAbout(expr: Bound, columns: Columns): ColumnFacts | undefined {
  if (expr.kind === 'column') return columns.column(expr.name);
  const isSame =
    expr.kind === 'call' && expr.name === 'coerce' && isStoredAlike(expr.args[0].type, expr.type);
  return isSame ? factsAbout(expr.args[0], columns) : undefined;
}

function shareOfOneValue(expr: Bound, columns: Columns): number {
  const { distinct = Infinity, isCounted, range, share = 1 } = factsAbout(expr, columns) ?? {};
  const values = isCounted || range ? distinct : Math.min(distinct, MOST_LABELS);
  return 1 / Math.max(1, values * share);
}

/** For a comparison of a column with a constant: the part of its range that passes, within 0 to 1. */
function windowOf(condition: Bound, columns: Columns): [from: number, to: number] | undefined {
  if (condition.kind !== 'call' || !/^[lg][te]$/.test(condition.name)) return undefined;
  const isMirrored = condition.args[0].kind === 'literal';
  const [value, bound] = isMirrored ? condition.args.toReversed() : condition.args;
  const range = factsAbout(value, columns)?.range;
  if (!range || bound.kind !== 'literal') return undefined;
  const place = (Number(bound.value) - range[0]) / (range[1] - range[0]);
  if (Number.isNaN(place)) return undefined;
  return condition.name.startsWith('l') !== isMirrored ? [0, place] : [place, 1];
}

function shareOfCall({ name, args }: BoundCall, columns: Columns): number {
  const value = args.find((arg) => arg.kind !== 'literal') ?? args[0];
  switch (name) {
    case 'or':
      return 1 - args.reduce((rest, arg) => rest * (1 - shareOf([arg], columns)), 1);
    case 'not':
      return 1 - shareOf(args, columns);
    case 'eq':
      return shareOfOneValue(value, columns);
    case 'ne':
      return 1 - shareOfOneValue(value, columns);
    case 'inSorted':
      return ((args[1] as BoundLiteral).value as Scalar[]).length * shareOfOneValue(value, columns);
    case 'like':
      return OF_PATTERN;
    case 'isNull':
      return OF_NULL;
    case 'isNotNull':
      return 1 - OF_NULL;
    default:
      return OF_ANY_TEST;
  }
}

/** Conditions grouped by the columns that they read. */
export function byColumns(conditions: readonly Bound[]): Bound[][] {
  const groups = new Map<string, Bound[]>();
  for (const condition of conditions.flatMap(conjunctsOf)) {
    const key = String(columnsOf(condition).toSorted());
    if (!groups.get(key)?.push(condition)) groups.set(key, [condition]);
  }
  return [...groups.values()];
}

function shareOfGroup(conditions: readonly Bound[], columns: Columns): number {
  let [from, to, share] = [0, 1, 1];
  for (const condition of conditions) {
    const window = windowOf(condition, columns);
    if (window) [from, to] = [Math.max(from, window[0]), Math.min(to, window[1])];
    else share *= condition.kind === 'call' ? shareOfCall(condition, columns) : 0.5;
  }
  return Math.min(1, share * Math.max(LEAST_SHARE, to - from));
}

/** The share of rows that pass all of the conditions, if columns are even and independent. */
export function shareOf(conditions: readonly Bound[], columns: Columns): number {
  const parts = conditions.flatMap(conjunctsOf);
  if (parts.length === 1) return shareOfGroup(parts, columns);
  return byColumns(parts).reduce((share, group) => share * shareOfGroup(group, columns), 1);
}
