import type { Bound } from '@ballpark/core';
import { call } from '@ballpark/operators';
import { bindOperator } from '../functions/index.js';
import { invalidSql, unsupported } from '../syntax/errors.js';

export function rowsEqual(left: readonly Bound[], right: readonly Bound[]): Bound {
  if (left.length !== right.length)
    throw invalidSql(`${left.length} values cannot be compared with ${right.length}.`);
  return call('and', ...left.map((value, i) => bindOperator('=', value, right[i])));
}

/** Compares lists such as `(a, b)`. The first pair that differs decides their order. */
export function compareRows(
  symbol: string,
  left: readonly Bound[],
  right: readonly Bound[],
): Bound {
  const areEqual = rowsEqual(left, right);
  if (symbol === '=') return areEqual;
  if (symbol === '<>') return call('not', areEqual);
  if (!/^[<>]=?$/.test(symbol)) throw unsupported(`${symbol} between rows`);
  const decidedFrom = (i: number): Bound => {
    const test = (by: string): Bound => bindOperator(by, left[i], right[i]);
    if (i === left.length - 1) return test(symbol);
    return call('or', test(symbol[0]), call('and', test('='), decidedFrom(i + 1)));
  };
  return decidedFrom(0);
}
