import { BallparkError } from '@ballpark/core';

// Planning holds the calling thread, and recurses. docs/sql.md states these.
const LIMITS = {
  characters: [1_000_000, 'characters', 'Pass long lists as parameters or as tables.'],
  rereading: [5_000_000, 'characters to parse again', 'Start queries with SELECT.'],
  nesting: [500, 'levels of nesting', 'Each link of a chain of operators or UNIONs is a level.'],
  writtenOut: [600, 'levels of nesting, with its aliases and CTEs written out', ''],
  items: [2000, 'items in one list', 'Only IN and VALUES take more.'],
  tables: [64, 'tables in one FROM', ''],
  joins: [128, 'joins in its plan', 'Subqueries, INTERSECT and EXCEPT become joins too.'],
  columns: [4000, "columns in one step, beyond its tables' own", ''],
  groupingKeys: [64, 'keys in its grouping sets', ''],
  ctes: [500, 'CTEs', ''],
  expressionDepth: [1000, 'levels in one expression', 'Aliases count as written out.'],
  expressionTerms: [20_000, 'terms in one expression', 'Aliases count as written out.'],
  constant: [10_000_000, 'bytes in a computed constant', ''],
  terms: [200_000, 'terms and columns in its plan', ''],
  steps: [5000, 'steps in its plan', ''],
  planDepth: [1000, 'steps on top of each other in its plan', ''],
} as const;

export type Limit = keyof typeof LIMITS;

export function checkLimit(limit: Limit, count: number): void {
  const [most, unit, advice] = LIMITS[limit];
  if (count <= most) return;
  const message = `The SQL is too large: it has more than ${most.toLocaleString('en-US')} ${unit}.`;
  throw new BallparkError('UNSUPPORTED', `${message} ${advice}`.trimEnd());
}
