import {
  decimalToNumber,
  MOST_EXACT_POWER,
  powerOfTen,
  scaleOf,
  toWhole,
  type DataType,
} from '@ballpark/core';
import type { ExpressionLoop } from './expression-loop.js';
import { commonForm, inForm, type Form, type Value } from './value.js';

function arithmeticForm(loop: ExpressionLoop, operands: readonly Value[]): Form {
  const form = commonForm(operands);
  return form === 'number' && loop.isWide ? 'bigint' : form;
}

/** Adds, subtracts or multiplies whole numbers, and never rounds. */
export function exactOperation(
  loop: ExpressionLoop,
  left: Value,
  operator: '+' | '-' | '*',
  right: Value,
): Value {
  const form = arithmeticForm(loop, [left, right]);
  const code = `${inForm(left, form)} ${operator} ${inForm(right, form)}`;
  // Adding 0 turns the -0 of a product into 0.
  const result = loop.value(form, form !== 'bigint' && operator === '*' ? `${code} + 0` : code);
  if (form === 'number') loop.line(`if (${isUnsafe(result.code)}) return false;`);
  return result;
}

/** Code for whether a double has left the range in which it holds every whole number. */
export function isUnsafe(code: string): string {
  return `Math.abs(${code}) > ${Number.MAX_SAFE_INTEGER}`;
}

export function wholeConstant(loop: ExpressionLoop, value: bigint): Value {
  const whole = toWhole(value);
  return { form: typeof whole === 'bigint' ? 'bigint' : 'number', code: loop.bind(whole) };
}

/** Code for the double nearest to a number of any type. */
export function asDouble(loop: ExpressionLoop, value: Value, type: DataType): string {
  const scale = scaleOf(type);
  if (scale === 0) return inForm(value, 'number');
  if (value.form !== 'bigint' && scale <= MOST_EXACT_POWER) {
    return `${value.code} / ${loop.bind(powerOfTen(scale))}`;
  }
  return loop.call(decimalToNumber, value.code, loop.bind(scale));
}

/** A float's value, rounded to the precision of its type. */
export function floatValue(loop: ExpressionLoop, code: string, type: DataType): Value {
  const isSingle = type.kind === 'float' && type.bits === 32;
  return loop.value('number', isSingle ? loop.call(Math.fround, code) : code);
}

export type Rounding = 'down' | 'up' | 'nearest' | 'towardZero';

/** Divides a whole number by a positive constant. `nearest` rounds halves away from zero. */
export function exactQuotient(
  loop: ExpressionLoop,
  dividend: Value,
  by: bigint,
  rounding: Rounding,
): Value {
  if (by === 1n && dividend.form !== 'approximate') return dividend;
  const divisor = wholeConstant(loop, by);
  const form = commonForm([dividend, divisor]);
  const [a, b] = [dividend, divisor].map((value) => loop.define(inForm(value, form)));
  const [zero, one] = form === 'bigint' ? ['0n', '1n'] : ['0', '1'];
  const rest = loop.define(`${a} % ${b}`);
  const adjustment = {
    towardZero: zero,
    down: `${rest} < ${zero} ? -${one} : ${zero}`,
    up: `${rest} > ${zero} ? ${one} : ${zero}`,
    nearest: `${rest} + ${rest} >= ${b} ? ${one} : ${rest} + ${rest} <= -${b} ? -${one} : ${zero}`,
  }[rounding];
  return loop.value(form, `(${a} - ${rest}) / ${b} + (${adjustment})`);
}
