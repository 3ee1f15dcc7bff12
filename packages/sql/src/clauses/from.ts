import type { Alias, Node, RangeVar } from 'libpg-query';
import { quote } from '@ballpark/core';
import { columnNode, namesOf, oneRow, projectNode, type Plan } from '@ballpark/operators';
import { withoutRepeats } from '../names.js';
import { isPath } from '../references.js';
import type { Lookup, Relation } from '../scope.js';
import type { Result, Statement } from '../statement.js';
import { invalidSql, unsupported } from '../syntax/errors.js';
import { bodyOf, locationOf, stringsOf } from '../syntax/tree.js';
import { planJoin } from './joins.js';

/** A query's result as a table, with column names of its own in the plan. */
export function relationOf(
  { plan, names }: Result,
  table: string | undefined,
  statement: Statement,
): Relation {
  const outputs = plan.schema.map((field, i) => ({
    name: statement.names.fresh(names[i], table),
    expr: columnNode(field),
  }));
  const columns = withoutRepeats(names).map((name, i) => ({
    table,
    name,
    expr: columnNode({ name: outputs[i].name, type: outputs[i].expr.type }),
  }));
  return {
    plan: projectNode(plan, outputs),
    columns,
    emptyTables: names.length === 0 ? [table ?? ''] : [],
  };
}

/** A result under the column names that follow an alias or a CTE's name. */
export function renamed(
  result: Result,
  owner = '',
  given: readonly Node[] = [],
  { script }: Statement,
): Result {
  if (given.length === 0) return result;
  if (given.length > result.names.length)
    throw invalidSql(
      `${quote(owner)} has ${result.names.length} columns, but ${given.length} names are given.`,
    );
  const names = script.listedNames(owner, stringsOf(given));
  return { ...result, names: result.names.map((name, i) => names[i] ?? name) };
}

function aliased(
  result: Result,
  alias: Alias | undefined,
  own: string | undefined,
  statement: Statement,
): Relation {
  const { aliasname, colnames } = alias ?? {};
  return relationOf(renamed(result, aliasname, colnames, statement), aliasname ?? own, statement);
}

function planTable(range: RangeVar, statement: Statement): Relation {
  const { references, ctes, tables, script } = statement;
  const { relname = '', alias } = range;
  const cte = references.ctes.get(range);
  const table = tables.get(range) as Plan;
  const result = cte
    ? (ctes.get(cte) as () => Result)()
    : { plan: table, names: namesOf(table.schema) };
  // A file goes by its name, without folder or extension.
  const own = isPath(range, script) ? relname.split(/[\\/]/).at(-1)?.split('.')[0] : relname;
  return aliased(result, alias, own, statement);
}

export function planFromItem(item: Node, statement: Statement, outer: Lookup): Relation {
  return statement.script.at(locationOf(item), () => {
    if ('RangeVar' in item) return planTable(item.RangeVar, statement);
    if ('JoinExpr' in item) return planJoin(item.JoinExpr, statement, outer);
    const { subquery, alias } = bodyOf('RangeSubselect', item) ?? {};
    const query = bodyOf('SelectStmt', subquery);
    if (query) return aliased(statement.plan(query, outer), alias, undefined, statement);
    throw unsupported('RangeTableSample' in item ? 'TABLESAMPLE' : 'A function in FROM');
  });
}

export function planFrom(items: readonly Node[], statement: Statement, outer: Lookup): Relation {
  if (items.length === 0) return { plan: oneRow(), columns: [], emptyTables: [] };
  const crossed = items.reduce((larg, rarg) => ({
    JoinExpr: { jointype: 'JOIN_INNER', larg, rarg },
  }));
  return planFromItem(crossed, statement, outer);
}
