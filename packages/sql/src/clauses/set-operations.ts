import type { SelectStmt } from 'libpg-query';
import { isNested, type Bound } from '@ballpark/core';
import {
  aggregateNode,
  bindLiteral,
  columnNode,
  estimateOf,
  joinOn,
  notDistinct,
  projectNode,
  unchanged,
  unify,
  unionNode,
  type Plan,
} from '@ballpark/operators';
import { expectKey } from '../expressions/intervals.js';
import { bindCast } from '../functions/index.js';
import { named, withoutRepeats, type UniqueNames } from '../names.js';
import type { Lookup } from '../scope.js';
import type { Result, Statement } from '../statement.js';
import { numbered } from '../subqueries/first-rows.js';
import { invalidSql } from '../syntax/errors.js';
import { startOf } from '../syntax/tree.js';

/** As in DuckDB, any other value becomes text beside text. */
function unified(word: string, exprs: readonly Bound[]): Bound[] {
  const hasText = exprs.some(({ type }) => type.kind === 'string');
  const asText = (expr: Bound): Bound =>
    expr.type.kind === 'string' || isNested(expr.type) ? expr : bindCast(expr, 'text', [], false);
  return unify(word, hasText ? exprs.map(asText) : exprs);
}

/** Each side with the columns of both, of which those that it lacks are null. */
function matchedByName(sides: readonly Result[], unique: UniqueNames): Result[] {
  const [left, right] = sides.map((side) => withoutRepeats(side.names));
  const names = [...left, ...right.filter((name) => named(left, name, String).length === 0)];
  return [left, right].map((own, side) => {
    const { plan } = sides[side];
    const outputs = names.map((name) => {
      const field = plan.schema[own.indexOf(named(own, name, String)[0])];
      return { name: unique.fresh(name), expr: field ? columnNode(field) : bindLiteral(null) };
    });
    return { names, plan: projectNode(plan, outputs) };
  });
}

/** The sides with the same columns, matched by position. */
function aligned(sides: readonly Result[], word: string, names: UniqueNames): Plan[] {
  const [left, right] = sides.map((side) => side.names);
  if (left.length !== right.length)
    throw invalidSql(`The sides of ${word} have ${left.length} and ${right.length} columns.`);
  const columns = left.map((name, i) => ({
    name: names.fresh(name),
    exprs: unified(
      word,
      sides.map(({ plan }) => columnNode(plan.schema[i])),
    ),
  }));
  return sides.map(({ plan }, side) =>
    projectNode(
      plan,
      columns.map(({ name, exprs }) => ({ name, expr: exprs[side] })),
    ),
  );
}

/** The left rows that are among the right ones, or that are not. Nulls are equal here. */
function compared([left, right]: readonly Plan[], wantsBoth: boolean, names: UniqueNames): Plan {
  const others = projectNode(
    right,
    right.schema.map((field) => ({ name: names.fresh(field.name), expr: columnNode(field) })),
  );
  const matches = left.schema.map((field, i) =>
    notDistinct(columnNode(field), columnNode(others.schema[i])),
  );
  // A stream may never end, so it must not be waited for.
  const prefer = estimateOf(right).isKnown ? undefined : 'evolving';
  return joinOn(left, others, wantsBoth ? 'semi' : 'anti', matches, prefer);
}

/** For a side whose repeated rows are dropped afterwards, so that a chain of UNIONs groups only once. */
function withRepeats(side: SelectStmt): SelectStmt {
  const { op, all, larg = {}, rarg = {}, limitCount, limitOffset } = side;
  if (op !== 'SETOP_UNION' || all || limitCount || limitOffset) return side;
  return { ...side, all: true, larg: withRepeats(larg), rarg: withRepeats(rarg) };
}

export function planSetOperation(query: SelectStmt, statement: Statement, outer: Lookup): Result {
  const { op = '', all, larg = {}, rarg = {} } = query;
  const { names, script } = statement;
  const word = op.replace('SETOP_', '');
  const location = script.keywordBefore(word.toLowerCase(), startOf(rarg));
  const isByName = [1, 2].some((i) => script.keywordAt(location + i) === 'by');
  const planned = [larg, rarg].map((side) => statement.plan(all ? side : withRepeats(side), outer));
  // A query over an empty array has no columns to match by position.
  const hasColumns = planned.every((side) => side.names.length > 0);
  const results = isByName || !hasColumns ? matchedByName(planned, names) : planned;
  const combined = (): Plan => {
    const sides = aligned(results, word, names);
    const columns = sides[0].schema.map(unchanged);
    if (word === 'UNION' && all) return unionNode(sides);
    const keys = columns.map(({ expr }) => expectKey(word, expr));
    if (word === 'UNION') return aggregateNode(unionNode(sides), columns, []);
    if (!all) return aggregateNode(compared(sides, word === 'INTERSECT', names), columns, []);
    // With ALL, each copy of a row is told from the others by its number.
    const copy = names.fresh('copy');
    const rows = sides.map((side) => numbered(side, keys, [], copy));
    return projectNode(compared(rows, word === 'INTERSECT', names), columns);
  };
  return { names: results[0].names, plan: script.at(location, combined) };
}
