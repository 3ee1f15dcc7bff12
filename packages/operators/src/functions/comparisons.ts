import { BOOLEAN, type Bound } from '@ballpark/core';
import { comparable } from '../binding/coerce.js';
import { callNode, connect } from '../binding/nodes.js';
import { compare, type Comparison } from '../codegen/compare.js';
import { strict } from '../codegen/emitters.js';
import type { FunctionFamily, ScalarFunction } from './scalar-function.js';

export function bindComparison(
  name: Comparison,
  left: Bound,
  right: Bound,
  owner = name as string,
): Bound {
  return callNode(name, comparable(`${owner}()`, [left, right]), BOOLEAN);
}

function comparison(name: Comparison): ScalarFunction {
  return {
    bind: (_, [left, right]) => bindComparison(name, left, right),
    emit: strict(([left, right], loop, { args }) =>
      loop.value('number', compare(loop, left, name, right, args[0].type)),
    ),
  };
}

export const comparisons: FunctionFamily = {
  eq: comparison('eq'),
  ne: comparison('ne'),
  lt: comparison('lt'),
  le: comparison('le'),
  gt: comparison('gt'),
  ge: comparison('ge'),
  between: {
    bind: (name, [value, low, high]) =>
      connect('and', [
        bindComparison('ge', value, low, name),
        bindComparison('le', value, high, name),
      ]),
  },
};
