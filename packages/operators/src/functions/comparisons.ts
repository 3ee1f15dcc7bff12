import { BOOLEAN, type Bound } from '@ballpark/core';
import { comparable } from '../binding/coerce.js';
import { callNode, connect } from '../binding/nodes.js';
import { compare, type Comparison } from '../codegen/compare.js';
import { strict } from '../codegen/emitters.js';
import { validityOf } from '../codegen/value.js';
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
  isDistinctFrom: {
    bind: (name, args) => callNode(name, comparable('IS DISTINCT FROM', args), BOOLEAN),
    emit: ({ args }, loop) => {
      const [left, right] = args.map((arg) => loop.emit(arg));
      const [hasLeft, hasRight] = [validityOf(left), validityOf(right)];
      const differ = compare(loop, left, 'ne', right, args[0].type);
      return loop.value(
        'number',
        `${hasLeft} & ${hasRight} ? ${differ} : ${hasLeft} ^ ${hasRight}`,
      );
    },
  },
  between: {
    bind: (name, [value, low, high]) =>
      connect('and', [
        bindComparison('ge', value, low, name),
        bindComparison('le', value, high, name),
      ]),
  },
};
