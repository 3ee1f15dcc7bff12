import type { CommonTableExpr, SelectStmt } from 'libpg-query';
import { quote } from '@ballpark/core';
import { isWorthSharing, sharedNode } from '@ballpark/operators';
import type { Lookup } from '../scope.js';
import type { Result, Statement } from '../statement.js';
import { invalidSql, unsupported } from '../syntax/errors.js';
import { bodiesOf, bodyOf, locationOf } from '../syntax/tree.js';
import { renamed } from './from.js';
import { ordered } from './outer-order.js';
import { planSelect } from './select.js';
import { planSetOperation } from './set-operations.js';
import { planValues } from './values.js';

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

export function planQuery(query: SelectStmt, statement: Statement, outer: Lookup): Result {
  const { script } = statement;
  const declared = new Set<string>();
  for (const cte of bodiesOf('CommonTableExpr', query.withClause?.ctes)) {
    const name = cte.ctename?.toLowerCase() ?? '';
    if (declared.has(name))
      throw script.placed(invalidSql(`WITH has two CTEs called ${quote(name)}.`), cte.location);
    declared.add(name);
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
      return ordered(planValues(query.valuesLists, statement, outer), query, statement, outer);
    if (!query.targetList) throw invalidSql('SELECT needs at least one column.');
    return planSelect(query, statement, outer);
  });
}
