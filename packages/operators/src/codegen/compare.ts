import { compareBytes, type DataType } from '@ballpark/core';
import type { Loop } from './loop.js';
import { flag, type Value } from './value.js';

export type Comparison = 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge';

const OPERATORS = { eq: '==', ne: '!=', lt: '<', le: '<=', gt: '>', ge: '>=' };

/** NaN equals itself and is above every number. */
function compareFloats(a: string, comparison: Comparison, b: string): string {
  const isNan = (x: string): string => `(${x} !== ${x})`;
  switch (comparison) {
    case 'eq':
      return `((${a} === ${b}) | (${isNan(a)} & ${isNan(b)}))`;
    case 'le':
      return `((${a} <= ${b}) | ${isNan(b)})`;
    case 'ge':
      return compareFloats(b, 'le', a);
    default: {
      const opposite = ({ ne: 'eq', gt: 'le', lt: 'ge' } as const)[comparison];
      return `(${compareFloats(a, opposite, b)} ^ 1)`;
    }
  }
}

/** Code that gives 1 if the comparison of two values of one type holds, and otherwise 0. */
export function compare(
  loop: Loop,
  left: Value,
  comparison: Comparison,
  right: Value,
  type: DataType,
): string {
  if (type.kind === 'float') return compareFloats(left.code, comparison, right.code);
  // `==` is meant: it compares a number with a bigint by value.
  const operator = OPERATORS[comparison];
  return left.form === 'bytes'
    ? flag(`${loop.call(compareBytes, left.code, right.code)} ${operator} 0`)
    : flag(`${left.code} ${operator} ${right.code}`);
}
