import type { CaseExpr, Node, TypeCast } from 'libpg-query';
import { isNumber, BOOLEAN, type Bound } from '@ballpark/core';
import {
  A_CONDITION,
  bindLiteral,
  call,
  castNode,
  expectType,
  foldConstant,
} from '@ballpark/operators';
import { checkedSize } from '../budget.js';
import { bindCast, bindFunction, bindOperator } from '../functions/index.js';
import { checkLimit } from '../limits.js';
import { memberOf, NO_NAMES, rowScope, unknownColumn, type Scope } from '../scope.js';
import type { Statement } from '../statement.js';
import { bindSubquery } from '../subqueries/values.js';
import { invalidSql, unsupported } from '../syntax/errors.js';
import {
  bodiesOf,
  bodyOf,
  hasSubquery,
  kindOf,
  lastNameOf,
  locationOf,
  stringsOf,
  type Body,
  type NodeKind,
} from '../syntax/tree.js';
import { bindFunctionCall } from './calls.js';
import { bindIntervalCast } from './intervals.js';
import { bindClock, bindConstant, bindParameter } from './literals.js';
import { bindOperation } from './operations.js';

const CONSTRUCTS: Partial<Record<NodeKind, string>> = {
  A_ArrayExpr: 'An ARRAY outside ANY or ALL',
  CollateClause: 'COLLATE',
  NamedArgExpr: 'A named argument',
  RowExpr: 'A row value outside IN or a comparison',
};

function bindCase({ arg, args, defresult }: CaseExpr, scope: Scope): Bound {
  const subject = arg && bindExpr(arg, scope);
  const branches = bodiesOf('CaseWhen', args).flatMap(({ expr, result }) => [
    subject
      ? bindOperator('=', subject, bindExpr(expr, scope))
      : bindCondition(expr, scope, 'WHEN'),
    bindExpr(result, scope),
  ]);
  return call('when', ...branches, defresult ? bindExpr(defresult, scope) : bindLiteral(null));
}

/** Casts a value to the type that a cast names, or to that of its items. */
export function castTo(value: Bound, { typeName = {}, location }: TypeCast, scope: Scope): Bound {
  const modifiers = bodiesOf('A_Const', typeName.typmods).map(({ ival }) => ival?.ival ?? 0);
  const { script } = scope.statement;
  const orNull = location !== undefined && script.keywordAt(location) === 'try_cast';
  // The parser makes a plain FLOAT 64 bits wide, and DuckDB 32.
  const [word, next] = [0, 1].map((i) => script.keywordAt((typeName.location ?? 0) + i));
  const name = word === 'float' && next !== '(' ? word : lastNameOf(typeName.names);
  return bindCast(value, name, modifiers, orNull);
}

function bindTypeCast(cast: TypeCast, scope: Scope): Bound {
  if (cast.typeName?.arrayBounds) throw unsupported('A cast to a list');
  if (lastNameOf(cast.typeName?.names) === 'interval') return bindIntervalCast(cast, scope);
  return castTo(bindExpr(cast.arg, scope), cast, scope);
}

function bindSelector(value: Bound, selector: Node, scope: Scope): Bound {
  const [member] = stringsOf([selector]);
  if (member !== undefined) return memberOf(value, member);
  const index = bodyOf('A_Indices', selector);
  if (!index || index.is_slice) throw unsupported(index ? 'A slice' : 'A * after an expression');
  return bindFunction('list_extract', [value, bindExpr(index.uidx, scope)]);
}

const BINDERS: { readonly [Kind in NodeKind]?: (body: Body<Kind>, scope: Scope) => Bound } = {
  A_Const: bindConstant,
  A_Expr: (operation, scope) => bindOperation(operation, scope),
  A_Indirection: ({ arg, indirection = [] }, scope) =>
    indirection.reduce((value, next) => bindSelector(value, next, scope), bindExpr(arg, scope)),
  BoolExpr: ({ boolop = 'AND_EXPR', args = [] }, scope) => {
    const word = boolop.replace('_EXPR', '');
    return call(word.toLowerCase(), ...args.map((arg) => bindCondition(arg, scope, word)));
  },
  BooleanTest: ({ arg, booltesttype: test = 'IS_TRUE' }, scope) => {
    const value = bindCondition(arg, scope, test.replaceAll('_', ' '));
    const holds = test.endsWith('UNKNOWN')
      ? call('isNull', value)
      : call('coalesce', test.endsWith('TRUE') ? value : call('not', value), bindLiteral(false));
    return test.includes('NOT') ? call('not', holds) : holds;
  },
  CaseExpr: bindCase,
  CoalesceExpr: ({ args }, scope) => bindFunction('coalesce', bindAll(args, scope)),
  ColumnRef: ({ fields = [], location }, scope) => {
    if (fields.some((field) => 'A_Star' in field)) throw invalidSql('A * cannot be used here.');
    const name = scope.statement.script.dottedName(location, fields.length);
    const found = scope.find(name);
    if (!found) throw unknownColumn(name, scope);
    return found;
  },
  FuncCall: (given, scope) => bindFunctionCall(given, scope),
  GroupingFunc: ({ args = [] }, { groupLevel }) => {
    if (!groupLevel) throw invalidSql('GROUPING can only be used after GROUP BY.');
    return groupLevel(args);
  },
  MinMaxExpr: ({ op, args }, scope) =>
    bindFunction(op === 'IS_LEAST' ? 'least' : 'greatest', bindAll(args, scope)),
  NullTest: ({ arg, nulltesttype }, scope) =>
    call(nulltesttype === 'IS_NOT_NULL' ? 'isNotNull' : 'isNull', bindExpr(arg, scope)),
  ParamRef: (parameter, { statement }) => bindParameter(parameter, statement),
  SQLValueFunction: ({ location }, { statement }) => {
    const name = statement.script.keywordAt(location);
    const value = bindClock(name, statement);
    if (!value) throw unsupported(name.toUpperCase());
    return value;
  },
  SubLink: (link, scope) => bindSubquery(link, scope),
  TypeCast: bindTypeCast,
};

/** Checks an expression's names and types. An error points at the innermost part that has one. */
export function bindExpr(given: Node | undefined, scope: Scope): Bound {
  const node = given as Node;
  const { script, budget } = scope.statement;
  const [kind, location] = [kindOf(node), locationOf(node)];
  const binder = BINDERS[kind] as ((body: unknown, scope: Scope) => Bound) | undefined;
  return script.at(location, () => {
    if (!binder) throw unsupported(CONSTRUCTS[kind] ?? script.keywordAt(location).toUpperCase());
    const bound = scope.groupKey?.(node) ?? budget.deeper(() => binder(bodyOf(kind, node), scope));
    if (kind !== 'ParamRef' && bound.kind === 'literal' && ArrayBuffer.isView(bound.value))
      checkLimit('constant', bound.value.byteLength);
    return checkedSize(bound);
  });
}

export function bindAll(nodes: readonly Node[] | undefined, scope: Scope): Bound[] {
  return (nodes ?? []).map((node) => bindExpr(node, scope));
}

/** As in DuckDB, a number is true unless it is zero. */
export function bindCondition(node: Node | undefined, scope: Scope, owner: string): Bound {
  const value = bindExpr(node, scope);
  if (isNumber(value.type)) return foldConstant(castNode(value, BOOLEAN));
  return scope.statement.script.at(locationOf(node), () => expectType(owner, value, A_CONDITION));
}

/** An expression that must be known before any row is read. */
export function bindFixed(
  node: Node,
  statement: Statement,
  clause: string,
): Bound & { kind: 'literal' } {
  if (hasSubquery(node))
    throw statement.script.placed(unsupported(`A subquery in ${clause}`), locationOf(node));
  const value = bindExpr(node, rowScope(statement, clause, NO_NAMES));
  if (value.kind === 'literal') return value;
  throw statement.script.placed(
    invalidSql(`A valid constant is needed in ${clause}.`),
    locationOf(node),
  );
}
