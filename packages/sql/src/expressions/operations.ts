import type { A_Expr, Node } from 'libpg-query';
import { describeValue, invalidArgument, type Bound } from '@ballpark/core';
import { bindCall, bindLiteral, call, foldConstant } from '@ballpark/operators';
import { bindFunction, bindLike, bindOperator } from '../functions/index.js';
import { isInterval } from '../functions/interval-values.js';
import { checkLimit } from '../limits.js';
import type { Scope } from '../scope.js';
import { unsupported } from '../syntax/errors.js';
import { bodyOf, itemsOf, lastNameOf } from '../syntax/tree.js';
import { bindAll, bindExpr, castTo } from './bind.js';
import { orderOf } from './intervals.js';
import { parameterOf } from './literals.js';
import { compareRows, rowsDistinct, rowsEqual } from './rows.js';

type Binder = (operation: A_Expr, symbol: string, scope: Scope) => Bound;

function negatedIf(isNegated: boolean, condition: Bound): Bound {
  return isNegated ? call('not', condition) : condition;
}

/** Not through `call`, since a long list of arguments does not fit on the stack. */
function isIn(value: Bound, items: readonly Bound[]): Bound {
  checkLimit('items', items.filter(({ kind }) => kind !== 'literal').length);
  return foldConstant(bindCall('isIn', [value, ...items]));
}

function testEach<Item>(
  connective: 'and' | 'or',
  items: readonly Item[],
  test: (item: Item) => Bound,
): Bound {
  checkLimit('items', items.length);
  return call(connective, ...items.map(test));
}

const bindPlain: Binder = ({ lexpr, rexpr, location }, symbol, scope) => {
  if (bodyOf('RowExpr', lexpr))
    return compareRows(symbol, bindAll(itemsOf(lexpr), scope), bindAll(itemsOf(rexpr), scope));
  const [left, right] = [lexpr && bindExpr(lexpr, scope), bindExpr(rexpr, scope)];
  const isWhole = symbol === '/' && scope.statement.script.keywordAt(location).startsWith('//');
  return bindOperator(isWhole ? '//' : symbol, left, right);
};

/** The items of an `ARRAY[...]`, or of an array that is a parameter. */
function arrayItems(node: Node | undefined, scope: Scope): Bound[] {
  const cast = bodyOf('TypeCast', node);
  if (cast?.typeName?.arrayBounds)
    return arrayItems(cast.arg, scope).map((item) => castTo(item, cast, scope));
  const [array, parameter] = [bodyOf('A_ArrayExpr', node), bodyOf('ParamRef', node)];
  if (array) return bindAll(array.elements, scope);
  if (!parameter)
    throw unsupported('ANY or ALL over anything but a subquery, an ARRAY or a parameter');
  const items = parameterOf(parameter, scope.statement);
  if (Array.isArray(items)) return Array.from(items, bindLiteral);
  throw invalidArgument(`$${parameter.number} must be an array, not ${describeValue(items)}.`);
}

function quantified(connective: 'and' | 'or'): Binder {
  return ({ lexpr, rexpr }, symbol, scope) => {
    const [value, items] = [bindExpr(lexpr, scope), arrayItems(rexpr, scope)];
    if (symbol === (connective === 'or' ? '=' : '<>'))
      return negatedIf(symbol === '<>', isIn(value, items));
    return testEach(connective, items, (item) => bindOperator(symbol, value, item));
  };
}

const bindIn: Binder = ({ lexpr, rexpr }, symbol, scope) => {
  const values = bindAll(itemsOf(lexpr), scope);
  const isAmong =
    values.length === 1
      ? isIn(values[0], bindAll(itemsOf(rexpr), scope))
      : testEach('or', itemsOf(rexpr), (row) => rowsEqual(values, bindAll(itemsOf(row), scope)));
  return negatedIf(symbol === '<>', isAmong);
};

const bindPattern: Binder = ({ kind, lexpr, rexpr }, symbol, scope) => {
  const escaped = bodyOf('FuncCall', rexpr);
  const hasEscape = lastNameOf(escaped?.funcname) === 'like_escape';
  const [pattern, escape] = hasEscape ? bindAll(escaped?.args, scope) : [bindExpr(rexpr, scope)];
  const matches = bindLike(bindExpr(lexpr, scope), pattern, escape, kind === 'AEXPR_ILIKE');
  return negatedIf(symbol.startsWith('!'), matches);
};

/** As in DuckDB, the pattern is a regular expression, which the parser has put into a call. */
const bindSimilar: Binder = ({ lexpr, rexpr }, symbol, scope) => {
  const [pattern, escape] = bindAll(bodyOf('FuncCall', rexpr)?.args, scope);
  if (escape) throw unsupported('SIMILAR TO with ESCAPE');
  return bindOperator(symbol, bindExpr(lexpr, scope), pattern);
};

const bindBetween: Binder = ({ kind = '', lexpr, rexpr }, _, scope) => {
  const operands = bindAll([lexpr as Node, ...itemsOf(rexpr)], scope);
  const [value, low, high] = operands.every(isInterval) ? operands.map(orderOf) : operands;
  const within = call('between', value, low, high);
  const either = kind.endsWith('SYM')
    ? call('or', within, call('between', value, high, low))
    : within;
  return negatedIf(kind.includes('NOT'), either);
};

const bindDistinct: Binder = ({ kind, lexpr, rexpr }, _, scope) => {
  const [left, right] = [lexpr, rexpr].map((side) => bindAll(itemsOf(side), scope));
  return negatedIf(kind === 'AEXPR_NOT_DISTINCT', rowsDistinct(left, right));
};

const BINDERS: Readonly<Record<NonNullable<A_Expr['kind']>, Binder>> = {
  AEXPR_OP: bindPlain,
  AEXPR_OP_ANY: quantified('or'),
  AEXPR_OP_ALL: quantified('and'),
  AEXPR_DISTINCT: bindDistinct,
  AEXPR_NOT_DISTINCT: bindDistinct,
  AEXPR_NULLIF: ({ lexpr, rexpr }, _, scope) =>
    bindFunction('nullif', [bindExpr(lexpr, scope), bindExpr(rexpr, scope)]),
  AEXPR_IN: bindIn,
  AEXPR_LIKE: bindPattern,
  AEXPR_ILIKE: bindPattern,
  AEXPR_SIMILAR: bindSimilar,
  AEXPR_BETWEEN: bindBetween,
  AEXPR_NOT_BETWEEN: bindBetween,
  AEXPR_BETWEEN_SYM: bindBetween,
  AEXPR_NOT_BETWEEN_SYM: bindBetween,
};

export function bindOperation(operation: A_Expr, scope: Scope): Bound {
  return BINDERS[operation.kind ?? 'AEXPR_OP'](operation, lastNameOf(operation.name), scope);
}
