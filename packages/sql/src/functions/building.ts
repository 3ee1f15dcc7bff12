// Shorthand for the expressions that SQL's functions are made of.

import { FLOAT64, INT64, NULL, ticksPerDay, type Bound, type DataType } from '@ballpark/core';
import {
  call,
  callNode,
  castNode,
  coerce,
  floorDivision,
  foldConstant,
  integerNode,
  literalNode,
} from '@ballpark/operators';
import type { SqlFunction } from './definition.js';
import { TIME, TIMESTAMP } from './parameters.js';

export const MICROS_PER_DAY = 86_400e6;
export const NULL_VALUE = literalNode(null, NULL);

/** The engine's function of this name, on the same arguments. */
export function engine(name: string): SqlFunction {
  return (args) => call(name, ...args);
}

/** The engine's kernel of this name, on arguments that have been checked. */
export function kernel(name: string, type: DataType): SqlFunction {
  return (args) => callNode(name, args, type);
}

export function isNullLiteral(expr: Bound): boolean {
  return expr.kind === 'literal' && expr.value === null;
}

export function doubleNode(value: number): Bound {
  return literalNode(value, FLOAT64);
}

export function asDouble(number: Bound): Bound {
  return coerce(number, FLOAT64);
}

export function plus(value: Bound, amount: number): Bound {
  return call('add', value, integerNode(amount));
}

/** Divides an integer, and rounds toward zero. */
export function quotient(value: Bound, size: number): Bound {
  return call('wholeDiv', value, integerNode(size));
}

/** The remainder of `quotient`, which has the sign of the value. */
export function remainder(value: Bound, size: number): Bound {
  return foldConstant(callNode('mod', [value, integerNode(size)], INT64));
}

/** The value, but null where any of the others is. */
export function wherePresent(value: Bound, ...others: readonly Bound[]): Bound {
  if (others.length === 0) return value;
  const tests = others.map((other) => call('isNotNull', other));
  return call('when', call('and', ...tests), value, NULL_VALUE);
}

/** Multiplies a stored whole number, and reads the product as one of another type. */
export function scaled(value: Bound, factor: number, type: DataType = INT64): Bound {
  return foldConstant(callNode('mul', [value, integerNode(factor)], type));
}

/** The remainder of a division that rounds down, which is never negative. */
export function wrapped(value: Bound, size: number, type: DataType = INT64): Bound {
  return callNode('sub', [value, scaled(floorDivision(value, size), size)], type);
}

/** A date, timestamp or time in microseconds, which is the unit that SQL computes in. */
export function inMicros(value: Bound): Bound {
  const { type } = value;
  const target = type.kind === 'time' ? TIME : TIMESTAMP;
  const isFiner = 'unit' in type && ticksPerDay(type) > MICROS_PER_DAY;
  return foldConstant(isFiner ? castNode(value, target) : coerce(value, target));
}
