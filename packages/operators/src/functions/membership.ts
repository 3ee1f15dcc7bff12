import {
  BOOLEAN,
  compareBytes,
  describeExpr,
  invalidArgument,
  type Bound,
  type BoundLiteral,
  type Scalar,
  type Whole,
} from '@ballpark/core';
import { comparable } from '../binding/coerce.js';
import { callNode, connect, literalNode } from '../binding/nodes.js';
import { strict } from '../codegen/emitters.js';
import type { FunctionFamily } from './scalar-function.js';

// Up to here, comparing with every value beats a search.
const MOST_COMPARED = 4;

function compareScalars(left: Scalar, right: Scalar): number {
  if (ArrayBuffer.isView(left) && ArrayBuffer.isView(right)) {
    return compareBytes(left, 0, left.length, right, 0, right.length);
  }
  return (left as Whole) < (right as Whole) ? -1 : (left as Whole) > (right as Whole) ? 1 : 0;
}

function hasNumber(sorted: readonly Whole[], value: Whole): number {
  let low = 0;
  for (let size = sorted.length; size > 1; size -= size >> 1) {
    if (sorted[low + (size >> 1)] <= value) low += size >> 1;
  }
  return sorted[low] <= value && sorted[low] >= value ? 1 : 0;
}

function hasBytes(
  sorted: readonly Uint8Array[],
  data: Uint8Array,
  start: number,
  end: number,
): number {
  for (let low = 0, high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    const order = compareBytes(sorted[middle], 0, sorted[middle].length, data, start, end);
    if (order === 0) return 1;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return 0;
}

function isSearchable(expr: Bound): expr is BoundLiteral {
  return expr.kind === 'literal' && expr.value !== null && !Number.isNaN(expr.value);
}

function bindIsIn(args: readonly Bound[]): Bound {
  const [value, ...candidates] = comparable('isIn()', args);
  const equals = (other: Bound): Bound => callNode('eq', [value, other], BOOLEAN);
  const searchable = candidates.filter(isSearchable);
  if (searchable.length <= MOST_COMPARED) return connect('or', candidates.map(equals));
  const sorted = searchable.map((literal) => literal.value).sort(compareScalars);
  const list = literalNode(sorted, { kind: 'list', item: value.type });
  const rest = candidates.filter((candidate) => !isSearchable(candidate));
  return connect('or', [callNode('inSorted', [value, list], BOOLEAN), ...rest.map(equals)]);
}

export const membership: FunctionFamily = {
  isIn: { bind: (_, args) => bindIsIn(args) },
  // Like every other mistake, this one is reported on the error channel when the query is checked.
  isInNonArray: {
    bind: (_, [given]) => {
      throw invalidArgument(`isIn() takes an array of values, not ${describeExpr(given)}.`);
    },
  },
  inSorted: {
    emit: strict(([value, list], loop) =>
      loop.value(
        'number',
        loop.call(value.form === 'bytes' ? hasBytes : hasNumber, list.code, value.code),
      ),
    ),
  },
};
