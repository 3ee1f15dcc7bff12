import {
  BallparkError,
  decodeUtf8,
  describeExpr,
  encodeUtf8,
  formatScalar,
  isBytes,
  isExactNumber,
  isInstant,
  isNested,
  isNumber,
  isStoredAlike,
  isUtf8,
  parseScalar,
  parseTypeName,
  powerOfTen,
  rangeOf,
  refinementFactor,
  roundDivide,
  roundHalfAway,
  roundHalfEven,
  sameType,
  scaleOf,
  ticksPerDay,
  typeName,
  type Bound,
  type DataType,
  type Scalar,
} from '@ballpark/core';
import { constantText } from '../binding/coerce.js';
import { callNode, literalNode, typedNull } from '../binding/nodes.js';
import { required, strict } from '../codegen/emitters.js';
import {
  asDouble,
  exactOperation,
  exactQuotient,
  floatValue,
  isUnsafe,
  wholeConstant,
  type Rounding,
} from '../codegen/exact-numbers.js';
import type { ExpressionLoop } from '../codegen/expression-loop.js';
import { fitsType } from '../codegen/ranges.js';
import { flag, type Value } from '../codegen/value.js';
import type { FunctionFamily, ScalarFunction } from './scalar-function.js';

/** A converted value, and code for whether the conversion worked, if it can go wrong. */
type Conversion = [result: Value, holds?: string];

function isCastable(from: DataType, to: DataType): boolean {
  if (isNested(from)) return false;
  if (from.kind === 'string' || to.kind === 'string') return true;
  const isQuantity = (type: DataType): boolean => isNumber(type) || type.kind === 'boolean';
  if (isQuantity(from) || isQuantity(to)) return isQuantity(from) && isQuantity(to);
  if (to.kind === 'time') return from.kind === 'time' || from.kind === 'timestamp';
  return isInstant(from) && isInstant(to);
}

export function castNode(expr: Bound, type: DataType, name = 'cast'): Bound {
  if (sameType(expr.type, type)) return expr;
  if (expr.type.kind === 'null') return typedNull(expr, type);
  if (isCastable(expr.type, type)) return callNode(name, [expr], type);
  throw new BallparkError(
    'TYPE_MISMATCH',
    `${describeExpr(expr)} (${typeName(expr.type)}) cannot be cast to ${typeName(type)}.`,
  );
}

/** As in DuckDB, which drops nanoseconds but rounds to any coarser unit. */
function roundingInto(type: DataType): Rounding {
  if (type.kind === 'date' || type.kind === 'time') return 'down';
  return type.kind === 'timestamp' && type.unit === 'us' ? 'towardZero' : 'nearest';
}

/** Between types that count in steps of different sizes: decimals, dates and times. */
function restep(loop: ExpressionLoop, value: Value, from: DataType, to: DataType): Value {
  const factor = refinementFactor(from, to);
  if (factor === 1n) return value;
  if (factor > 1n) return exactOperation(loop, value, '*', wholeConstant(loop, factor));
  return exactQuotient(loop, value, refinementFactor(to, from), roundingInto(to));
}

function widen(loop: ExpressionLoop, value: Value, from: DataType, to: DataType): Value {
  if (isStoredAlike(from, to)) return value;
  if (to.kind === 'float') return floatValue(loop, asDouble(loop, value, from), to);
  return restep(loop, value, from, to);
}

function formatted(value: Scalar, type: DataType): Uint8Array {
  return encodeUtf8(formatScalar(value, type));
}

function parsed(data: Uint8Array, start: number, end: number, type: DataType): Scalar | undefined {
  return parseScalar(decodeUtf8(data, start, end), type);
}

function fromText(loop: ExpressionLoop, text: Value, to: DataType): Conversion {
  const scalar = loop.define(loop.call(parsed, text.code, loop.bind(to)));
  const holds = `${scalar} !== undefined`;
  if (loop.isWide && (isExactNumber(to) || to.kind === 'timestamp')) {
    return [loop.value('bigint', `BigInt(${scalar} ?? 0)`), holds];
  }
  loop.line(`if (typeof ${scalar} === 'bigint') return false;`);
  return [loop.value('number', `${scalar} ?? 0`), holds];
}

function fromFloat(loop: ExpressionLoop, value: Value, to: DataType): Conversion {
  const scaled = `${value.code} * ${loop.bind(powerOfTen(scaleOf(to)))}`;
  const nearest = loop.call(to.kind === 'integer' ? roundHalfEven : roundHalfAway, scaled);
  const isFinite = loop.define(loop.call(Number.isFinite, scaled));
  const whole = loop.define(`${isFinite} ? ${nearest} + 0 : 0`);
  // As in DuckDB, a float just below an integer type's range does not round into it.
  const least = to.kind === 'integer' ? Number(rangeOf(to)[0]) : -Infinity;
  const holds = `${isFinite} && ${value.code} >= ${loop.bind(least)}`;
  if (loop.isWide) return [loop.value('bigint', `BigInt(${whole})`), holds];
  loop.line(`if (${isUnsafe(whole)}) return false;`);
  return [{ form: 'number', code: whole }, holds];
}

function convert(loop: ExpressionLoop, value: Value, from: DataType, to: DataType): Conversion {
  if (from.kind === 'binary') return [value, loop.call(isUtf8, value.code)];
  if (from.kind === 'string') return isBytes(to) ? [value] : fromText(loop, value, to);
  if (to.kind === 'string') {
    const scalar = value.form === 'approximate' ? loop.call(roundHalfAway, value.code) : value.code;
    const text = loop.define(loop.call(formatted, scalar, loop.bind(from)));
    return [loop.value('bytes', text, '0', `${text}.length`)];
  }
  if (to.kind === 'boolean') return [loop.value('number', flag(`${value.code} != 0`))];
  if (to.kind === 'float') {
    const result = floatValue(loop, asDouble(loop, value, from), to);
    const mayOverflow = from.kind === 'float' && to.bits === 32;
    const holds = `Number.isFinite(${result.code}) || !Number.isFinite(${value.code})`;
    return mayOverflow ? [result, holds] : [result];
  }
  if (from.kind === 'timestamp' && to.kind === 'time') {
    const perDay = BigInt(ticksPerDay(from));
    const days = exactQuotient(loop, value, perDay, 'down');
    const midnight = exactOperation(loop, days, '*', wholeConstant(loop, perDay));
    return [restep(loop, exactOperation(loop, value, '-', midnight), from, to)];
  }
  const [result, holds = 'true'] =
    from.kind === 'float' ? fromFloat(loop, value, to) : [restep(loop, value, from, to)];
  if (!isExactNumber(to) && to.kind !== 'timestamp') return [result];
  return [result, `${holds} && ${fitsType(loop, result, to)}`];
}

/** Whether every value of one type has a counterpart in another. */
function alwaysConverts(from: DataType, to: DataType): boolean {
  if (isBytes(from)) return to.kind === 'binary';
  if (to.kind === 'float') return from.kind !== 'float' || from.bits <= to.bits;
  if (to.kind === 'timestamp') return to.unit !== 'ns';
  if (!isExactNumber(to)) return true;
  const [least, greatest] = rangeOf(to);
  const unit = 10n ** BigInt(scaleOf(to));
  if (!isExactNumber(from)) return from.kind === 'boolean' && unit <= greatest;
  return rangeOf(from)
    .map((end) => roundDivide(end * unit, 10n ** BigInt(scaleOf(from))))
    .every((end) => end >= least && end <= greatest);
}

function explicitCast(orNull: boolean): ScalarFunction {
  return {
    bind: (name, [value, type]) =>
      castNode(value, parseTypeName(constantText(`${name}()`, 'type', type)), name),
    mayFail: ({ args, type }) => !orNull && !alwaysConverts(args[0].type, type),
    emit: strict(([value], loop, call) => {
      const [result, holds] = convert(loop, value, call.args[0].type, call.type);
      if (holds === undefined) return result;
      const complaint = `is not a valid ${typeName(call.type)}. tryCast(), or TRY_CAST in SQL, would give null for it`;
      return required(loop, result, { call, input: value, holds, complaint, orNull });
    }),
  };
}

export const casts: FunctionFamily = {
  typedNull: { emit: ({ type }, loop) => loop.emit(literalNode(null, type)) },
  cast: explicitCast(false),
  tryCast: explicitCast(true),
  coerce: {
    isMonotonic: true,
    emit: strict(([value], loop, { args, type }) => widen(loop, value, args[0].type, type)),
  },
};
