import type { CommonTableExpr, SelectStmt } from 'libpg-query';
import { quote } from '@ballpark/core';
import type { Lookup } from '../scope.js';
import type { Result, Statement } from '../statement.js';
import { readTwice } from '../subqueries/decorrelate.js';
import { invalidSql, unsupported } from '../syntax/errors.js';
import { bodiesOf, bodyOf, locationOf } from '../syntax/tree.js';
import { renamed } from './from.js';
import { ordered } from './outer-order.js';
import { planSelect } from './select.js';
import { planSetOperation } from './set-operations.js';
import { planValues } from './values.js';

/** A CTE that is read twice runs once. */
function planCte(cte: CommonTableExpr, statement: Statement, outer: Lookup): Result {
  const query = bodyOf('SelectStmt', cte.ctequery) ?? {};
  const body = statement.budget.deeper(() => planQuery(query, statement, outer));
  const alias = { aliasname: cte.ctename, colnames: cte.aliascolnames };
  const { plan, names } = renamed(body, alias, statement.script, cte.location);
  const readers = [...statement.references.ctes.values()].filter((each) => each === cte);
  return { names, plan: readers.length > 1 ? readTwice(plan) : plan };
}

function declareCtes(query: SelectStmt, statement: Statement, outer: Lookup): void {
  const { script } = statement;
  const declared = new Set<string>();
  for (const cte of bodiesOf('CommonTableExpr', query.withClause?.ctes)) {
    const name = cte.ctename?.toLowerCase() ?? '';
    if (declared.has(name))
      throw script.placed(invalidSql(`WITH has two CTEs called ${quote(name)}.`), cte.location);
    declared.add(name);
    if (!bodyOf('SelectStmt', cte.ctequery))
      throw script.placed(unsupported('A CTE that changes data'), cte.location);
    let result: Result | undefined;
    statement.ctes.set(
      cte,
      () => (result ??= script.at(cte.location, () => planCte(cte, statement, outer))),
    );
  }
}

export function planQuery(query: SelectStmt, statement: Statement, outer: Lookup): Result {
  const { script, budget } = statement;
  const location = locationOf(query) ?? 0;
  declareCtes(query, statement, outer);
  const planned = (): Result => {
    if (query.intoClause)
      throw script.placed(
        unsupported('SELECT INTO'),
        script.keywordAfter('into', locationOf(query.targetList)),
      );
    if (query.lockingClause)
      throw script.placed(
        unsupported('FOR UPDATE or FOR SHARE'),
        script.keywordAfter('for', location),
      );
    if (query.larg)
      return ordered(planSetOperation(query, statement, outer), query, statement, outer);
    if (query.valuesLists)
      return ordered(planValues(query.valuesLists, statement, outer), query, statement, outer);
    if (!query.targetList) throw invalidSql('SELECT needs at least one column.');
    return planSelect(query, statement, outer);
  };
  return script.at(location, () => budget.admitted(budget.deeper(planned)));
}
