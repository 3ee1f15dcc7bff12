import type { Node, SelectStmt } from 'libpg-query';
import {
  identityOf,
  isNumber,
  scaleOf,
  type Bound,
  type BoundSortKey,
  type NamedBound,
} from '@ballpark/core';
import {
  aggregateNode,
  columnNode,
  limitNode,
  projectNode,
  sortNode,
  type Plan,
} from '@ballpark/operators';
import { bindExpr, bindFixed } from '../expressions/bind.js';
import { sortKeyOf } from '../expressions/calls.js';
import { expectKey } from '../expressions/intervals.js';
import { named } from '../names.js';
import type { Result, Statement } from '../statement.js';
import { firstRowsOfEach } from '../subqueries/first-rows.js';
import { invalidSql, unsupported } from '../syntax/errors.js';
import { bodiesOf, locationOf } from '../syntax/tree.js';
import type { Level } from './select.js';
import { bareNameOf, isAll, targetAtOrdinal } from './targets.js';
import { overKeys } from './over-keys.js';

/** Here a bare name is an output before it is a column. */
function bindOrderItem(node: Node, { scope, targets, bound }: Level): Bound {
  const { script } = scope.statement;
  const name = bareNameOf(node, script);
  const alike = name === undefined ? [] : named(targets, name, (target) => target.name);
  const target =
    targetAtOrdinal(node, targets, script) ??
    alike.findLast((each) => each.isAliased) ??
    (alike.length === 1 ? alike[0] : undefined);
  return target ? bound.bind(target) : bindExpr(node, scope);
}

function bindOrder({ sortClause }: SelectStmt, level: Level): BoundSortKey[] {
  const { script } = level.scope.statement;
  return bodiesOf('SortBy', sortClause).flatMap((key) =>
    script.at(locationOf(key), () => {
      const exprs = isAll(key.node, script)
        ? level.targets.map((target) => level.bound.bind(target))
        : [bindOrderItem(key.node as Node, level)];
      return exprs.map((expr) => sortKeyOf(expr, key));
    }),
  );
}

function countOf(node: Node | undefined, statement: Statement, clause: string): number | undefined {
  const { value, type } = node
    ? bindFixed(node, statement, clause)
    : { value: null, type: undefined };
  if (value === null || !type) return undefined;
  const count = isNumber(type) ? Number(value) / 10 ** scaleOf(type) : NaN;
  if (Number.isInteger(count) && count >= 0) return count;
  throw statement.script.placed(
    invalidSql(`${clause} takes a whole number, 0 or more.`),
    locationOf(node),
  );
}

function limited(plan: Plan, query: SelectStmt, statement: Statement): Plan {
  if (query.limitOption === 'LIMIT_OPTION_WITH_TIES')
    throw statement.script.placed(
      unsupported('WITH TIES', 'Filter on rank().'),
      locationOf(query.limitCount),
    );
  const count = countOf(query.limitCount, statement, 'LIMIT') ?? Infinity;
  const offset = countOf(query.limitOffset, statement, 'OFFSET') ?? 0;
  return count === Infinity && offset === 0 ? plan : limitNode(plan, count, offset);
}

/** A plain column keeps its name in the plan, which is what `explain` shows. */
function withNames(exprs: readonly Bound[], { targets, scope }: Level): NamedBound[] {
  const kept = new Set<string>();
  return exprs.map((expr, i) => {
    const keepsName = expr.kind === 'column' && !kept.has(expr.name) && kept.add(expr.name);
    return { name: keepsName ? expr.name : scope.statement.names.fresh(targets[i].name), expr };
  });
}

function overOutputs(expr: Bound, outputs: readonly NamedBound[]): Bound | undefined {
  return overKeys(expr, (part) => {
    const same = outputs.find((output) => identityOf(output.expr) === identityOf(part));
    return same && columnNode({ name: same.name, type: part.type });
  });
}

/** Binds the select list, DISTINCT and ORDER BY, and gives the step that applies them and LIMIT. */
export function bindOutput(query: SelectStmt, level: Level): (plan: Plan) => Result {
  const { statement } = level.scope;
  const { script } = statement;
  const outputs = withNames(
    level.targets.map((target) => level.bound.bind(target)),
    level,
  );
  const names = level.targets.map(({ name }) => name);
  const order = bindOrder(query, level);
  const finished = (plan: Plan, keys: readonly BoundSortKey[]): Plan =>
    limited(keys.length > 0 ? sortNode(plan, keys) : plan, query, statement);
  const comparable = (expr: Bound, location: number | undefined): Bound =>
    script.at(location, () => expectKey('DISTINCT', expr));

  // The parser gives a plain DISTINCT as a list of one empty node.
  const distinctOn = (query.distinctClause ?? []).filter((node) => Object.keys(node).length > 0);
  const isDistinct = query.distinctClause && distinctOn.length === 0 && outputs.length > 0;
  const groups = isDistinct
    ? outputs.map(({ expr }, i) => comparable(expr, level.targets[i].location))
    : distinctOn.map((node) => comparable(bindOrderItem(node, level), locationOf(node)));
  const keys = order.flatMap((key) => {
    const expr = overOutputs(key.expr, outputs);
    return expr ? [{ ...key, expr }] : [];
  });
  if (isDistinct && keys.length === order.length)
    return (plan) => ({ names, plan: finished(aggregateNode(plan, outputs, []), keys) });

  // Where DISTINCT is ordered by what it does not select, each row takes its first copy's place.
  return (plan) => {
    const rows =
      groups.length > 0
        ? firstRowsOfEach(plan, groups, order, { count: 1, offset: 0 }, statement.names)
        : plan;
    return { names, plan: projectNode(finished(rows, order), outputs) };
  };
}
