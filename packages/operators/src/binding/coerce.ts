import {
  BallparkError,
  commonType,
  decodeUtf8,
  describeExpr,
  invalidArgument,
  isExactNumber,
  isInstant,
  isNested,
  NULL,
  parseScalar,
  refinementFactor,
  sameType,
  toWhole,
  typeName,
  widenScalar,
  type Bound,
  type BoundLiteral,
  type DataType,
  type Whole,
} from '@ballpark/core';
import { callNode, literalNode, typedNull } from './nodes.js';
import type { Wanted } from './wanted.js';

function withType(expr: Bound): string {
  return `${describeExpr(expr)} (${typeName(expr.type)})`;
}

export function typeMismatch(owner: string, wanted: string, found: Bound): BallparkError {
  return new BallparkError('TYPE_MISMATCH', `${owner} needs ${wanted}, not ${withType(found)}.`);
}

export function isTextLiteral(expr: Bound): expr is BoundLiteral {
  return expr.kind === 'literal' && expr.type.kind === 'string' && expr.value !== null;
}

/** Converts to a type that holds all of the expression's values. Text in a literal is parsed. */
export function coerce(expr: Bound, type: DataType): Bound {
  if (sameType(expr.type, type)) return expr;
  if (expr.type.kind === 'null') return typedNull(expr, type);
  if (expr.kind !== 'literal') return callNode('coerce', [expr], type);
  if (!isTextLiteral(expr)) {
    const { value, type: from } = expr as BoundLiteral;
    return literalNode(widenScalar(value, from, type), type);
  }
  const value = parseScalar(decodeUtf8(expr.value as Uint8Array), type);
  if (value !== undefined) return literalNode(value, type);
  const message = `The text ${describeExpr(expr)} is used as ${typeName(type)}, but is not one.`;
  throw new BallparkError('TYPE_MISMATCH', message);
}

/** Checks an argument's type. An untyped null passes, as `nullAs`. */
export function expectType(owner: string, expr: Bound, wanted: Wanted): Bound {
  if (expr.type.kind === 'null') return typedNull(expr, wanted.nullAs);
  if (!wanted.test(expr.type)) throw typeMismatch(owner, wanted.name, expr);
  return expr;
}

/** Brings expressions to one type. Text literals take the type of the rest. */
export function unify(owner: string, exprs: readonly Bound[]): Bound[] {
  const typed = exprs.filter((expr) => !isTextLiteral(expr) && expr.type.kind !== 'null');
  const deciding = typed.length > 0 ? typed : exprs;
  let type = NULL;
  for (const expr of deciding) {
    const common = commonType(type, expr.type);
    if (!common) {
      const message = `${owner} cannot combine ${withType(deciding[0])} with ${withType(expr)}.`;
      throw new BallparkError('TYPE_MISMATCH', `${message} Cast one of them.`);
    }
    type = common;
  }
  return exprs.map((expr) => coerce(expr, type));
}

/** A literal in a coarser type if it fits exactly, so that a column need not be converted to it. */
function narrowed(expr: Bound, type: DataType): Bound {
  if (expr.kind !== 'literal' || expr.value === null) return expr;
  const pair = [expr.type, type];
  if (!pair.every(isExactNumber) && !pair.every(isInstant)) return expr;
  const [value, factor] = [BigInt(expr.value as Whole), refinementFactor(type, expr.type)];
  return factor > 0n && value % factor === 0n ? literalNode(toWhole(value / factor), type) : expr;
}

export function expectOrderable(owner: string, expr: Bound): Bound {
  if (isNested(expr.type)) throw typeMismatch(owner, 'a value that can be compared', expr);
  return expr;
}

/** Brings the operands of a comparison to one type. */
export function comparable(owner: string, exprs: readonly Bound[]): Bound[] {
  for (const expr of exprs) expectOrderable(owner, expr);
  const anchor = exprs.find((expr) => expr.kind !== 'literal');
  return unify(owner, anchor ? exprs.map((expr) => narrowed(expr, anchor.type)) : exprs);
}

/** An argument that configures a function, such as a unit's name. */
export function constantText(owner: string, what: string, expr: Bound): string {
  if (isTextLiteral(expr)) return decodeUtf8(expr.value as Uint8Array);
  throw invalidArgument(`${owner} needs a string as its ${what}, not ${describeExpr(expr)}.`);
}
