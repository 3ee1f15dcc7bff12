import type { Expression } from '@ballpark/core';
import { bind, expressionNode, rowScope } from '../binding/bind.js';
import { expectType } from '../binding/coerce.js';
import { A_CONDITION } from '../binding/wanted.js';
import { filterNode } from '../plan/filter-node.js';
import { extend, type RowOperator } from '../runtime/edf.js';

/**
 * Keeps the rows for which a condition is true, and drops those where it is false or null.
 *
 * @example flights.pipe(where(col('origin').eq('SFO').and(col('delay').gt(15))))
 */
export function where<Names extends string>(
  condition: Expression<unknown, Names>,
): RowOperator<NoInfer<Names>> {
  return (source) =>
    extend(source, (input) => {
      const bound = bind(expressionNode('where()', condition), rowScope('where()', input.schema));
      return filterNode(input, expectType('where()', bound, A_CONDITION));
    });
}
