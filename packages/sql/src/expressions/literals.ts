import type { A_Const, ParamRef } from 'libpg-query';
import {
  DATE,
  decimal,
  FLOAT64,
  invalidArgument,
  MAX_PRECISION,
  toWhole,
  type Bound,
  type DataType,
} from '@ballpark/core';
import { bindLiteral, castNode, foldConstant, literalNode } from '@ballpark/operators';
import type { Statement } from '../statement.js';

/** Digits with a point are an exact decimal, and with an exponent a float. */
function bindNumber(typed: string): Bound {
  const text = typed.replaceAll('_', '');
  const [sign, magnitude] = text.startsWith('-') ? [-1n, text.slice(1)] : [1n, text];
  if (/^(\d+|0[xob].*)$/i.test(magnitude)) {
    const value = sign * BigInt(magnitude);
    return BigInt.asIntN(128, value) === value
      ? bindLiteral(value)
      : literalNode(Number(value), FLOAT64);
  }
  const [whole, places = ''] = magnitude.split('.');
  const digits = whole + places;
  if (/e/i.test(text) || digits.length > MAX_PRECISION) return literalNode(Number(text), FLOAT64);
  return literalNode(toWhole(sign * BigInt(digits)), decimal(digits.length, places.length));
}

/** The parser leaves out a value that is zero, false or empty. */
export function bindConstant({ ival, fval, boolval, sval }: A_Const): Bound {
  if (ival) return bindLiteral(ival.ival ?? 0);
  if (fval) return bindNumber(fval.fval ?? '0');
  if (boolval) return bindLiteral(boolval.boolval ?? false);
  return bindLiteral(sval ? (sval.sval ?? '') : null);
}

export function parameterOf({ number = 0 }: ParamRef, { params }: Statement): unknown {
  if (params[number - 1] !== undefined) return params[number - 1];
  throw invalidArgument(`The parameter $${number} has no value: ${params.length || 'none'} given.`);
}

export function bindParameter(parameter: ParamRef, statement: Statement): Bound {
  const value = parameterOf(parameter, statement);
  if (!Array.isArray(value)) return bindLiteral(value);
  const name = `$${parameter.number}`;
  throw invalidArgument(`${name} is an array, which can only be used as in x = ANY(${name}).`);
}

const TIMESTAMP: DataType = { kind: 'timestamp', unit: 'us' };
const TIME: DataType = { kind: 'time', unit: 'us' };
const CLOCKS: ReadonlyMap<string, DataType> = new Map<string, DataType>([
  ['now', TIMESTAMP],
  ['current_timestamp', TIMESTAMP],
  ['localtimestamp', TIMESTAMP],
  ['today', DATE],
  ['current_date', DATE],
  ['current_time', TIME],
  ['localtime', TIME],
]);

/** The moment at which the statement was planned, if the name is one that asks for it. */
export function bindClock(name: string, { now }: Statement): Bound | undefined {
  const type = CLOCKS.get(name);
  return type && foldConstant(castNode(bindLiteral(now), type));
}
