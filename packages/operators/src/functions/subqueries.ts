import { BallparkError } from '@ballpark/core';
import { callNode } from '../binding/nodes.js';
import { required } from '../codegen/emitters.js';
import { validityOf } from '../codegen/value.js';
import type { FunctionFamily } from './scalar-function.js';

function tooManyRows(): BallparkError {
  const message = 'A subquery that is used as a value gave more than one row.';
  return new BallparkError('INVALID_VALUE', message);
}

export const subqueries: FunctionFamily = {
  /** The value of a scalar subquery, given how many rows it gave. */
  atMostOne: {
    bind: (name, [value, count]) => callNode(name, [value, count], value.type),
    mayFail: () => true,
    emit: (call, loop) => {
      const [value, count] = call.args.map((arg) => loop.emit(arg));
      const holds = `${validityOf(count)} === 0 || ${count.code} <= 1`;
      if (loop.evaluation.isProvisional) {
        return required(loop, value, { call, holds, input: value, complaint: 'is not alone' });
      }
      loop.check(holds, loop.call(tooManyRows));
      return value;
    },
  },
};
