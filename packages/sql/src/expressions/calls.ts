import type { FuncCall, Node, SortBy } from 'libpg-query';
import { quote, type Bound, type BoundSortKey } from '@ballpark/core';
import { bindLiteral, call, expectOrderable } from '@ballpark/operators';
import {
  bindAggregate,
  bindFunction,
  bindIntervalFunction,
  isAggregate,
  type Compute,
} from '../functions/index.js';
import type { Scope } from '../scope.js';
import { invalidSql, unsupported } from '../syntax/errors.js';
import { bodiesOf, bodyOf, lastNameOf } from '../syntax/tree.js';
import { bindAll, bindCondition, bindExpr } from './bind.js';
import { fixedInterval, orderOf } from './intervals.js';
import { bindClock } from './literals.js';

/** The functions that exist only with OVER, and the engine's names for them. */
export const WINDOW_FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ['row_number', 'rowNumber'],
  ['rank', 'rank'],
  ['dense_rank', 'denseRank'],
  ['percent_rank', 'percentRank'],
  ['cume_dist', 'cumeDist'],
  ['ntile', 'ntile'],
  ['lag', 'lag'],
  ['lead', 'lead'],
  ['first_value', 'firstValue'],
  ['last_value', 'lastValue'],
  ['nth_value', 'nthValue'],
]);

export function isAggregateCall(node: Node): boolean {
  const given = bodyOf('FuncCall', node);
  return given !== undefined && !given.over && isAggregate(lastNameOf(given.funcname));
}

export function sortKeyOf(expr: Bound, { sortby_dir, sortby_nulls }: SortBy): BoundSortKey {
  if (sortby_dir === 'SORTBY_USING') throw unsupported('ORDER BY with USING');
  return {
    expr: expectOrderable('ORDER BY', orderOf(expr)),
    descending: sortby_dir === 'SORTBY_DESC',
    nullsFirst: sortby_nulls === 'SORTBY_NULLS_FIRST',
  };
}

export function bindSortKeys(nodes: readonly Node[] | undefined, scope: Scope): BoundSortKey[] {
  return bodiesOf('SortBy', nodes).map((key) => sortKeyOf(bindExpr(key.node, scope), key));
}

/** An aggregate skips the rows where its argument is null, so that is how FILTER leaves rows out. */
function filtered(compute: Compute, condition: Bound): Compute {
  const onlyIf = (value: Bound): Bound => call('when', condition, value, bindLiteral(null));
  return (name, [first, ...rest], settings) =>
    name === 'rowCount'
      ? compute('count', [onlyIf(bindLiteral(1))])
      : compute(name, [onlyIf(first), ...rest], settings);
}

/** `rows` is the scope of the arguments. `compute` works out an aggregate of the engine's. */
export function bindAggregateCall(given: FuncCall, rows: Scope, compute: Compute): Bound {
  const name = lastNameOf(given.funcname);
  if (given.agg_star && name !== 'count')
    throw invalidSql(`Only count takes a *, unlike ${quote(name)}.`);
  const aggregate = {
    name,
    args: bindAll(given.args, rows),
    isDistinct: given.agg_distinct ?? false,
    orderBy: bindSortKeys(given.agg_order, rows),
    isWithinGroup: given.agg_within_group ?? false,
  };
  const condition = given.agg_filter && bindCondition(given.agg_filter, rows, 'FILTER');
  return bindAggregate(aggregate, condition ? filtered(compute, condition) : compute);
}

/** These take the width of a bucket, which must be known before any row is read. */
const BUCKETS = ['time_bucket', 'date_bin'];

function bindScalarCall(name: string, args: readonly Bound[]): Bound {
  if (!BUCKETS.includes(name)) return bindFunction(name, args);
  const width = args[0] && fixedInterval(args[0]);
  if (!width) throw invalidSql(`${name}() needs a constant interval first.`);
  return bindIntervalFunction(name, width, args.slice(1));
}

/** As in DuckDB, `price.round(2)` is `round(price, 2)`. */
function unchained(given: FuncCall): FuncCall {
  const { funcname = [], args = [], location } = given;
  const fields = funcname.slice(0, -1);
  if (fields.length === 0 || lastNameOf(fields) === 'pg_catalog') return given;
  return { ...given, args: [{ ColumnRef: { fields, location } }, ...args] };
}

export function bindFunctionCall(typed: FuncCall, scope: Scope): Bound {
  const given = unchained(typed);
  const { funcname, args = [], over } = given;
  const name = lastNameOf(funcname);
  if (over) return scope.window(given, scope);
  if (isAggregate(name)) return scope.aggregate(given);
  if (WINDOW_FUNCTIONS.has(name)) throw invalidSql(`${name}() needs an OVER clause.`);

  const value =
    (args.length === 0 ? bindClock(name, scope.statement) : undefined) ??
    bindScalarCall(name, bindAll(args, scope));
  if (given.agg_star || given.agg_distinct || given.agg_filter || given.agg_order)
    throw invalidSql(
      `${name}() is not an aggregate, so it takes no *, DISTINCT, FILTER or ORDER BY.`,
    );
  return value;
}
