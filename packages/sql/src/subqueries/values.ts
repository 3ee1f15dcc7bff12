import type { SubLink } from 'libpg-query';
import { isNested, replaceColumns, type Bound } from '@ballpark/core';
import {
  aggregateNode,
  beforeProjection,
  bindAggregateFunction,
  bindLiteral,
  call,
  columnNode,
  filterNode,
  joinOn,
  limitNode,
  type AggregateNode,
  type Plan,
} from '@ballpark/operators';
import { checkedSize } from '../budget.js';
import { bindAll } from '../expressions/bind.js';
import { rowsEqual } from '../expressions/rows.js';
import { bindOperator } from '../functions/index.js';
import type { Scope } from '../scope.js';
import { invalidSql, unsupported } from '../syntax/errors.js';
import { bodyOf, itemsOf, lastNameOf } from '../syntax/tree.js';
import { Correlation } from './correlation.js';
import { decorrelate, readTwice } from './decorrelate.js';
import { totalOrEmpty } from './join-outer-values.js';
import { groupByCorrelation } from './lift-conditions.js';

const OPPOSITES: Readonly<Record<string, string>> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
};

/** A planned subquery, and the scope that it stands in. */
export interface Subquery {
  readonly plan: Plan;
  readonly correlation: Correlation;
  readonly scope: Scope;
}

export function planSubquery({ subselect }: SubLink, scope: Scope): Subquery {
  const outer = { ...scope, outerAggregate: scope.aggregate };
  const correlation = new Correlation(outer, scope.statement.names);
  const { plan } = scope.statement.plan(bodyOf('SelectStmt', subselect) ?? {}, correlation);
  return { plan, correlation, scope };
}

/** The columns that a subquery selects. One over an empty array has none, and no rows either. */
export function selectedBy({ plan }: Subquery, count: number): Bound[] {
  if (plan.schema.length === 0) return Array.from({ length: count }, () => bindLiteral(null));
  if (plan.schema.length === count) return plan.schema.map(columnNode);
  throw invalidSql(
    `This subquery selects ${plan.schema.length} columns, where ${count} is needed.`,
  );
}

/** A plan that has rows whenever this one has. */
export function forExistence(plan: Plan): Plan {
  const changesNothing =
    plan.kind === 'project' ||
    plan.kind === 'sort' ||
    (plan.kind === 'limit' && plan.count > 0 && plan.offset === 0);
  return changesNothing ? forExistence(plan.inputs[0]) : plan;
}

/** Joins an aggregate without groups to each outer row, and gives an expression over it for use there. */
function attachTotals(
  totals: AggregateNode,
  value: Bound,
  { correlation, scope }: Subquery,
): Bound {
  const needs = correlation.usedBy(totals).map(({ name }) => name);
  const attachTo = (rows: Plan): Plan => {
    if (needs.length === 0) return joinOn(rows, totals, 'inner', []);
    const { outer, plan, conditions } = decorrelate(
      totals,
      correlation,
      rows,
      groupByCorrelation(totals, correlation),
    );
    return joinOn(outer, plan, 'left', conditions);
  };
  scope.attachments.push({ needs, attachTo });
  const outputs = new Map(totals.aggregates.map((output) => [output.name, totalOrEmpty(output)]));
  return correlation.outward(
    needs.length === 0 ? value : replaceColumns(value, (name) => outputs.get(name) as Bound),
  );
}

/** Aggregates of all of a plan's rows, as the outer rows see them. */
function totalsOf(plan: Plan, calls: readonly [string, ...Bound[]][], subquery: Subquery): Bound[] {
  const aggregates = calls.map(([name, ...args]) => ({
    name: subquery.correlation.names.fresh(name),
    call: bindAggregateFunction(name, args),
  }));
  attachTotals(aggregateNode(plan, [], aggregates), bindLiteral(null), subquery);
  return aggregates.map(totalOrEmpty);
}

/** What follows an aggregate without groups is computed on the outer rows, for those without a match too. */
function overTotals(plan: Plan, value: Bound, subquery: Subquery): Bound | undefined {
  const [input] = plan.inputs;
  if (plan.kind === 'aggregate' && plan.keys.length === 0)
    return attachTotals(plan, value, subquery);
  if (plan.kind === 'project')
    return overTotals(input, checkedSize(beforeProjection(value, plan)), subquery);
  if (plan.kind !== 'filter') return undefined;
  return overTotals(input, call('when', plan.predicate, value, bindLiteral(null)), subquery);
}

/** Joins a plan that has at most one row for each outer row. */
function attachRow(plan: Plan, { correlation, scope }: Subquery): void {
  const attachTo = (rows: Plan): Plan => {
    const inner = decorrelate(plan, correlation, rows);
    return joinOn(inner.outer, inner.plan, 'left', inner.conditions);
  };
  scope.attachments.push({ needs: [...correlation.columns.keys()], attachTo });
}

function bindScalar(subquery: Subquery): Bound {
  const { plan } = subquery;
  const [value] = selectedBy(subquery, 1);
  const total = overTotals(plan, value, subquery);
  if (total) return total;

  const top = plan.kind === 'project' ? plan.inputs[0] : plan;
  if (top.kind === 'limit' && top.count <= 1) {
    attachRow(plan, subquery);
    return value;
  }
  if (!isNested(value.type))
    return call('atMostOne', ...totalsOf(plan, [['min', value], ['rowCount']], subquery));
  // No aggregate takes a list or a struct.
  attachRow(limitNode(plan, 1, 0), subquery);
  return call('atMostOne', value, ...totalsOf(plan, [['rowCount']], subquery));
}

function bindExists(plan: Plan, subquery: Subquery): Bound {
  const rows = subquery.correlation.usedBy(plan).length > 0 ? plan : limitNode(plan, 1, 0);
  return call('gt', totalsOf(rows, [['rowCount']], subquery)[0], bindLiteral(0));
}

/** Whether the comparison with some row is null, given that it is true with none. */
export function mayMatchUnknown(value: Bound, subquery: Subquery): Bound {
  const [own] = selectedBy(subquery, 1);
  const [rows, known] = totalsOf(subquery.plan, [['rowCount'], ['count', own]], subquery);
  const isUnknown = call('or', call('isNull', value), call('lt', known, rows));
  return call('and', call('gt', rows, bindLiteral(0)), isUnknown);
}

function matchesSome(value: Bound, symbol: string, subquery: Subquery): Bound {
  const { plan, correlation } = subquery;
  const [own] = selectedBy(subquery, 1);
  if (symbol === '=')
    return bindExists(filterNode(plan, rowsEqual([own], [correlation.inward(value)])), subquery);
  // If any row passes a test of order or of difference, one of the extremes does.
  const extremes = totalsOf(
    plan,
    [
      ['min', own],
      ['max', own],
    ],
    subquery,
  );
  return call('or', ...extremes.map((extreme) => bindOperator(symbol, value, extreme)));
}

function bindAny(values: readonly Bound[], symbol: string, given: Subquery): Bound {
  const subquery = {
    ...given,
    plan: given.correlation.columns.size > 0 ? given.plan : readTwice(given.plan),
  };
  const choose = (isTrue: Bound, isUnknown: Bound): Bound =>
    call('when', isTrue, bindLiteral(true), isUnknown, bindLiteral(null), bindLiteral(false));
  if (values.length === 1)
    return choose(matchesSome(values[0], symbol, subquery), mayMatchUnknown(values[0], subquery));

  if (symbol !== '=') throw unsupported(`${symbol} between a row and a subquery`);
  const isEqual = rowsEqual(
    selectedBy(subquery, values.length),
    values.map((value) => given.correlation.inward(value)),
  );
  const someRow = (test: Bound): Bound => bindExists(filterNode(subquery.plan, test), subquery);
  return choose(someRow(isEqual), someRow(call('isNull', isEqual)));
}

/** A subquery as a value. Its rows are joined to the outer ones, of which none is lost or doubled. */
export function bindSubquery(link: SubLink, scope: Scope): Bound {
  const { subLinkType, testexpr, operName } = link;
  if (subLinkType === 'ARRAY_SUBLINK') throw unsupported('ARRAY over a subquery');
  const values = bindAll(itemsOf(testexpr), scope);
  const subquery = planSubquery(link, scope);
  if (subLinkType === 'EXPR_SUBLINK') return bindScalar(subquery);
  if (subLinkType === 'EXISTS_SUBLINK') return bindExists(forExistence(subquery.plan), subquery);

  const symbol = lastNameOf(operName) || '=';
  if (!Object.hasOwn(OPPOSITES, symbol))
    throw unsupported(`${symbol} with ANY or ALL over a subquery`);
  if (subLinkType === 'ANY_SUBLINK') return bindAny(values, symbol, subquery);
  return call('not', bindAny(values, OPPOSITES[symbol], subquery));
}
