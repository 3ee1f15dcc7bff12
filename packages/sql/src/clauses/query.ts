import type { CommonTableExpr, SelectStmt } from 'libpg-query';
import { isWorthSharing, sharedNode } from '@ballpark/operators';
import type { Lookup } from '../scope.js';
import type { Result, Statement } from '../statement.js';
import { invalidSql, unsupported } from '../syntax/errors.js';
import { bodiesOf, bodyOf, locationOf } from '../syntax/tree.js';
import { relationOf, renamed } from './from.js';
import { bindOutput } from './output.js';
import { planSelect, rowLevel } from './select.js';
import { planSetOperation } from './set-operations.js';
import { planValues } from './values.js';
import { withAttachments } from '../scope.js';

/** A CTE that is read twice runs once. */
function planCte(cte: CommonTableExpr, statement: Statement, outer: Lookup): Result {
  const query = bodyOf('SelectStmt', cte.ctequery);
  if (!query) throw unsupported('A CTE that changes data');
  const { plan, names } = renamed(
    planQuery(query, statement, outer),
    cte.ctename,
    cte.aliascolnames,
    statement,
  );
  const readers = [...statement.references.ctes.values()].filter((each) => each === cte);
  return { names, plan: readers.length > 1 && isWorthSharing(plan) ? sharedNode(plan) : plan };
}

/** The ORDER BY and LIMIT that follow VALUES or a set operation. */
function ordered(result: Result, query: SelectStmt, statement: Statement, outer: Lookup): Result {
  if (!(query.sortClause ?? query.limitCount ?? query.limitOffset)) return result;
  const from = relationOf(result, undefined, statement);
  const targets = from.columns.map(({ name, expr }) => ({
    name,
    value: expr,
    isAliased: false,
    location: undefined,
  }));
  const level = rowLevel(statement, 'this ORDER BY', from, targets, outer);
  return bindOutput(query, level)(withAttachments(from.plan, level.scope));
}

export function planQuery(query: SelectStmt, statement: Statement, outer: Lookup): Result {
  const { script } = statement;
  for (const cte of bodiesOf('CommonTableExpr', query.withClause?.ctes)) {
    let result: Result | undefined;
    statement.ctes.set(
      cte,
      () => (result ??= script.at(cte.location, () => planCte(cte, statement, outer))),
    );
  }
  return script.at(locationOf(query) ?? 0, () => {
    if (query.intoClause) throw unsupported('SELECT INTO');
    if (query.lockingClause) throw unsupported('FOR UPDATE or FOR SHARE');
    if (query.larg)
      return ordered(planSetOperation(query, statement, outer), query, statement, outer);
    if (query.valuesLists)
      return ordered(planValues(query.valuesLists, statement), query, statement, outer);
    if (!query.targetList) throw invalidSql('SELECT needs at least one column.');
    return planSelect(query, statement, outer);
  });
}
