import type { Alias, Node, RangeVar } from 'libpg-query';
import { quote } from '@ballpark/core';
import {
  columnNode,
  isUnchanged,
  namesOf,
  oneRow,
  projectNode,
  type Plan,
} from '@ballpark/operators';
import { checkLimit } from '../limits.js';
import { withoutRepeats } from '../names.js';
import { isPath } from '../references.js';
import type { Lookup, Relation } from '../scope.js';
import type { Result, Statement } from '../statement.js';
import { invalidSql, unsupported } from '../syntax/errors.js';
import type { Script } from '../syntax/script.js';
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
    plan: outputs.every(isUnchanged) ? plan : projectNode(plan, outputs),
    columns,
    emptyTables: names.length === 0 ? [table ?? ''] : [],
  };
}

/** A result under the column names that follow an alias or a CTE's name. */
export function renamed(
  result: Result,
  { aliasname: owner = '', colnames = [] }: Alias,
  script: Script,
  from: number | undefined,
): Result {
  if (colnames.length === 0 || result.names.length === 0) return result;
  if (colnames.length > result.names.length)
    throw invalidSql(
      `${quote(owner)} has ${result.names.length} columns, but ${colnames.length} names are given.`,
    );
  const folded = stringsOf(colnames);
  const typed = script.listedAt(owner, folded, from).map((at) => script.tokens[at].value);
  return { ...result, names: result.names.map((name, i) => typed[i] ?? folded[i] ?? name) };
}

function planTable(range: RangeVar, statement: Statement): Relation {
  const { references, ctes, tables, script } = statement;
  const { relname = '', alias = {}, location } = range;
  const cte = references.ctes.get(range);
  const table = tables.get(range) as Plan;
  const result = cte
    ? (ctes.get(cte) as () => Result)()
    : { plan: table, names: namesOf(table.schema) };
  // A file goes by its name, without folder or extension.
  const own = isPath(range, script) ? relname.split(/[\\/]/).at(-1)?.split('.')[0] : relname;
  return relationOf(renamed(result, alias, script, location), alias.aliasname ?? own, statement);
}

export function planFromItem(item: Node, statement: Statement, outer: Lookup): Relation {
  const { script } = statement;
  const location = locationOf(item);
  return script.at(location, () => {
    if ('RangeVar' in item) return planTable(item.RangeVar, statement);
    if ('JoinExpr' in item)
      return statement.budget.admitted(planJoin(item.JoinExpr, statement, outer));
    if ('RangeTableSample' in item)
      throw script.placed(
        unsupported('TABLESAMPLE'),
        script.keywordBefore('tablesample', location),
      );
    const { subquery, alias = {} } = bodyOf('RangeSubselect', item) ?? {};
    const query = bodyOf('SelectStmt', subquery);
    if (!query)
      throw unsupported(
        'A function in FROM',
        'Name a table, or on the command line a quoted path.',
      );
    const result = renamed(statement.plan(query, outer), alias, script, location);
    return relationOf(result, alias.aliasname, statement);
  });
}

function tableCountOf(items: readonly (Node | undefined)[]): number {
  return items.reduce((count: number, item) => {
    const join = bodyOf('JoinExpr', item);
    return count + (join ? tableCountOf([join.larg, join.rarg]) : 1);
  }, 0);
}

export function planFrom(items: readonly Node[], statement: Statement, outer: Lookup): Relation {
  if (items.length === 0) return { plan: oneRow(), columns: [], emptyTables: [] };
  const crossed = items.reduce((larg, rarg) => ({
    JoinExpr: { jointype: 'JOIN_INNER', larg, rarg },
  }));
  statement.script.at(locationOf(items), () => checkLimit('tables', tableCountOf(items)));
  return planFromItem(crossed, statement, outer);
}
