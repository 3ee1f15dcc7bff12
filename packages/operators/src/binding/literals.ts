import {
  BINARY,
  BOOLEAN,
  decimal,
  describeValue,
  encodeUtf8,
  FLOAT64,
  INT128,
  INT32,
  INT64,
  invalidArgument,
  isByteArray,
  isDate,
  NULL,
  parseDecimal,
  STRING,
  toWhole,
  type BoundLiteral,
} from '@ballpark/core';
import { literalNode } from './nodes.js';

// A double keeps 15 digits of what was typed. One with more, such as 1 / 3, was computed.
const MOST_TYPED_DIGITS = 15;
const MOST_TYPED_PLACES = 18;

export function bindLiteral(value: unknown): BoundLiteral {
  if (value === null) return literalNode(null, NULL);
  if (typeof value === 'boolean') return literalNode(Number(value), BOOLEAN);
  if (typeof value === 'string') return literalNode(encodeUtf8(value), STRING);
  if (typeof value === 'bigint') return bindInteger(value);
  if (typeof value === 'number') return bindNumber(value);
  if (isByteArray(value)) return literalNode(new Uint8Array(value), BINARY);
  if (isDate(value)) {
    if (Number.isNaN(value.getTime())) throw invalidArgument('An expression has an invalid Date.');
    return literalNode(value.getTime(), { kind: 'timestamp', unit: 'ms' });
  }
  throw invalidArgument(
    `An expression cannot hold ${describeValue(value)}. Use another expression, or a number, ` +
      'bigint, string, boolean, Date, Uint8Array or null.',
  );
}

function bindInteger(value: bigint): BoundLiteral {
  const fits = (bits: number): boolean => BigInt.asIntN(bits, value) === value;
  if (!fits(128)) throw invalidArgument(`The integer ${value} needs more than 128 bits.`);
  return literalNode(toWhole(value), fits(32) ? INT32 : fits(64) ? INT64 : INT128);
}

function bindNumber(value: number): BoundLiteral {
  if (Number.isInteger(value)) {
    return Math.abs(value) <= 2 ** 64 ? bindInteger(BigInt(value)) : literalNode(value, FLOAT64);
  }
  const typed = parseDecimal(String(value));
  const digits = String(typed?.unscaled).replace('-', '').length;
  if (!typed || digits > MOST_TYPED_DIGITS || typed.scale > MOST_TYPED_PLACES) {
    return literalNode(value, FLOAT64);
  }
  return literalNode(
    Number(typed.unscaled),
    decimal(Math.max(digits, typed.scale + 1), typed.scale),
  );
}
