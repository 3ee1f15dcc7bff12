import type { Node, SubLink } from 'libpg-query';
import type { Bound } from '@ballpark/core';
import {
  bindLiteral,
  call,
  filterNode,
  joinOn,
  limitNode,
  mayBeNull,
  type Plan,
} from '@ballpark/operators';
import type { Step } from '../clauses/where.js';
import { bindAll } from '../expressions/bind.js';
import { rowsEqual } from '../expressions/rows.js';
import { withAttachments, type Scope } from '../scope.js';
import { bodyOf, itemsOf, lastNameOf } from '../syntax/tree.js';
import { decorrelate, readTwice } from './decorrelate.js';
import {
  forExistence,
  mayMatchUnknown,
  planSubquery,
  selectedBy,
  type Subquery,
} from './values.js';

function semiJoin(
  rows: Plan,
  subquery: Subquery,
  isNegated: boolean,
  tests: readonly Bound[],
): Plan {
  const { outer, plan, conditions } = decorrelate(subquery.plan, subquery.correlation, rows);
  const all = [...conditions, ...tests];
  return joinOn(
    outer,
    all.length > 0 ? plan : limitNode(plan, 1, 0),
    isNegated ? 'anti' : 'semi',
    all,
  );
}

/** A null on either side of NOT IN makes it unknown, and drops the row as a match would. */
function bindNotIn(values: readonly Bound[], given: Subquery): Step {
  const selected = selectedBy(given, values.length);
  const isEqual = rowsEqual(values, selected);
  return (rows) => {
    const hasNulls =
      values.some((value) => mayBeNull(value, rows)) ||
      selected.some((value) => mayBeNull(value, given.plan));
    if (!hasNulls) return semiJoin(rows, given, true, [isEqual]);
    if (values.length > 1 || given.correlation.columns.size > 0)
      return semiJoin(rows, given, true, [call('coalesce', isEqual, bindLiteral(true))]);

    const scope = { ...given.scope, attachments: [] };
    const subquery = { ...given, scope, plan: readTwice(given.plan) };
    const isKnown = call('not', mayMatchUnknown(values[0], subquery));
    return filterNode(withAttachments(semiJoin(rows, subquery, true, [isEqual]), scope), isKnown);
  };
}

function bindTest(link: SubLink, isNegated: boolean, scope: Scope): Step | undefined {
  const { subLinkType, operName, testexpr } = link;
  if (subLinkType === 'EXISTS_SUBLINK') {
    const subquery = planSubquery(link, scope);
    return (rows) =>
      semiJoin(rows, { ...subquery, plan: forExistence(subquery.plan) }, isNegated, []);
  }
  if (subLinkType !== 'ANY_SUBLINK' || (lastNameOf(operName) || '=') !== '=') return undefined;
  const values = bindAll(itemsOf(testexpr), scope);
  const subquery = planSubquery(link, scope);
  if (isNegated) return bindNotIn(values, subquery);
  const isEqual = rowsEqual(values, selectedBy(subquery, values.length));
  return (rows) => semiJoin(rows, subquery, false, [isEqual]);
}

/** A whole condition that is `[NOT] EXISTS` or `[NOT] IN` is a join that only filters. */
export function bindSemiJoin(condition: Node, scope: Scope): Step | undefined {
  const logic = bodyOf('BoolExpr', condition);
  const isNegated = logic?.boolop === 'NOT_EXPR';
  const link = bodyOf('SubLink', isNegated ? logic.args?.[0] : condition);
  return link && scope.statement.script.at(link.location, () => bindTest(link, isNegated, scope));
}
