import type { Bound } from '@ballpark/core';
import { call, connect } from '@ballpark/operators';
import { bindOperator } from '../functions/index.js';
import { checkLimit } from '../limits.js';
import { invalidSql, unsupported } from '../syntax/errors.js';

function pairsOf(left: readonly Bound[], right: readonly Bound[]): [Bound, Bound][] {
  if (left.length !== right.length)
    throw invalidSql(`${left.length} values cannot be compared with ${right.length}.`);
  return left.map((value, i) => [value, right[i]]);
}

export function rowsEqual(left: readonly Bound[], right: readonly Bound[]): Bound {
  return call('and', ...pairsOf(left, right).map((pair) => bindOperator('=', ...pair)));
}

export function rowsDistinct(left: readonly Bound[], right: readonly Bound[]): Bound {
  const tests = pairsOf(left, right).map((pair) => call('isDistinctFrom', ...pair));
  return connect('or', tests);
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
  checkLimit('nesting', 2 * left.length);
  const decidedFrom = (i: number): Bound => {
    const test = (by: string): Bound => bindOperator(by, left[i], right[i]);
    if (i === left.length - 1) return test(symbol);
    return call('or', test(symbol[0]), call('and', test('='), decidedFrom(i + 1)));
  };
  return decidedFrom(0);
}
