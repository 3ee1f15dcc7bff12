import type { JoinExpr, Node } from 'libpg-query';
import { quote, type Bound } from '@ballpark/core';
import { bindLiteral, call, joinOn, namesOf, type JoinKind, type Plan } from '@ballpark/operators';
import { bindCondition } from '../expressions/bind.js';
import { bindOperator } from '../functions/index.js';
import {
  columnsOfTable,
  findColumn,
  lookupIn,
  NO_NAMES,
  rowScope,
  unknownColumn,
  unqualified,
  type Attachment,
  type Lookup,
  type Relation,
  type SqlColumn,
} from '../scope.js';
import type { Statement } from '../statement.js';
import { Correlation } from '../subqueries/correlation.js';
import { decorrelate } from '../subqueries/decorrelate.js';
import { invalidSql, unsupported } from '../syntax/errors.js';
import { hasSubquery, locationOf, startOf, stringsOf } from '../syntax/tree.js';
import { planFromItem } from './from.js';
import { bindFilter } from './where.js';

const KINDS: Readonly<Record<string, JoinKind>> = {
  JOIN_LEFT: 'left',
  JOIN_RIGHT: 'right',
  JOIN_FULL: 'full',
};

function kindOf(join: JoinExpr, { script }: Statement): JoinKind {
  const { jointype = 'JOIN_INNER', quals, usingClause, isNatural, rarg = {} } = join;
  if (!(quals ?? usingClause ?? isNatural)) return 'inner';
  const word = script.keywordAt(script.keywordBefore('join', startOf(rarg)) - 1);
  return word === 'semi' || word === 'anti' ? word : (KINDS[jointype] ?? 'inner');
}

/** The pairs of columns that USING or NATURAL make equal. */
function sharedColumns(
  join: JoinExpr,
  sides: readonly Relation[],
  { script }: Statement,
): SqlColumn[][] {
  const [left, right] = sides.map(({ columns }) => unqualified(columns));
  const listed = stringsOf(join.usingClause);
  const places = script.listedAt('using', listed, locationOf(join.rarg));
  const names = join.isNatural
    ? left.map(({ name }) => name).filter((name) => findColumn(right, name))
    : listed.map((name, i) => script.tokens[places[i]]?.value ?? name);
  if (join.isNatural && names.length === 0 && sides.every(({ columns }) => columns.length > 0))
    throw invalidSql('The sides of this NATURAL JOIN have no column in common.');
  const columnOf = (side: Relation, name: string): SqlColumn => {
    const column = findColumn(unqualified(side.columns), name);
    if (column) return column;
    if (side.emptyTables.length > 0) return { table: undefined, name, expr: bindLiteral(null) };
    throw unknownColumn([name], lookupIn(side, NO_NAMES));
  };
  return names.map((name, i) =>
    script.at(places[i], () => sides.map((side) => columnOf(side, name))),
  );
}

/** Each pair comes out once, in the place of its left column. An empty array has no such place. */
function merged(
  columns: readonly SqlColumn[],
  pairs: readonly SqlColumn[][],
  how: JoinKind,
): SqlColumn[] {
  return columns.flatMap((column) => {
    const [left, right] = pairs.find((pair) => pair.includes(column)) ?? [];
    if (!left) return [column];
    const own = { ...column, isMerged: true };
    if (column === right && columns.includes(left)) return [own];
    const expr =
      how === 'full'
        ? call('coalesce', left.expr, right.expr)
        : (how === 'right' ? right : left).expr;
    return [own, { table: undefined, name: left.name, expr }];
  });
}

/** A subquery in ON is joined to the side whose columns it uses. */
function withSubqueries(sides: readonly Plan[], attachments: readonly Attachment[]): Plan[] {
  return attachments.reduce(
    (plans, { needs, attachTo }) => {
      const side = plans.findIndex(({ schema }) =>
        needs.every((name) => namesOf(schema).includes(name)),
      );
      if (side < 0)
        throw unsupported('A subquery in the ON of an outer join that uses both of its sides');
      return plans.with(side, attachTo(plans[side]));
    },
    [...sides],
  );
}

function checkTableNames(left: Relation, right: Relation): void {
  const tables = [...new Set(right.columns.map(({ table }) => table))];
  const twice = tables.find((table) => table && columnsOfTable(left.columns, table).length > 0);
  if (twice) throw invalidSql(`FROM has two tables called ${quote(twice)}. Give one an alias.`);
}

export function planJoin(join: JoinExpr, statement: Statement, outer: Lookup): Relation {
  const left = planFromItem(join.larg as Node, statement, outer);
  // As in DuckDB, a subquery sees the tables before it, with or without LATERAL.
  const lateral = new Correlation(lookupIn({ ...left, emptyTables: [] }, outer), statement.names);
  const right = planFromItem(join.rarg as Node, statement, lateral);
  const how = kindOf(join, statement);

  return statement.script.at(locationOf(join.rarg), () => {
    if (join.alias ?? join.join_using_alias)
      throw unsupported('An alias for a join', 'Use a subquery.');
    if (lateral.columns.size > 0 && (how === 'right' || how === 'full'))
      throw invalidSql('The right side of a RIGHT or FULL JOIN cannot use columns of the left.');
    checkTableNames(left, right);

    const pairs = sharedColumns(join, [left, right], statement);
    const both = {
      columns: merged([...left.columns, ...right.columns], pairs, how),
      emptyTables: [...left.emptyTables, ...right.emptyTables],
    };
    const scope = rowScope(statement, 'ON', lookupIn(both, outer));
    const inner = decorrelate(right.plan, lateral, left.plan);
    const conditions: Bound[] = [
      ...inner.conditions,
      ...pairs.map(([a, b]) => bindOperator('=', a.expr, b.expr)),
    ];
    if (how === 'inner' && join.quals && hasSubquery(join.quals)) {
      const filter = bindFilter(join.quals, scope, 'ON');
      return { ...both, plan: filter(joinOn(inner.outer, inner.plan, how, conditions)) };
    }

    if (join.quals) conditions.push(bindCondition(join.quals, scope, 'ON'));
    const [leftPlan, rightPlan] = withSubqueries([inner.outer, inner.plan], scope.attachments);
    const plan = joinOn(leftPlan, rightPlan, how, conditions);
    return { ...(how === 'semi' || how === 'anti' ? left : both), plan };
  });
}
