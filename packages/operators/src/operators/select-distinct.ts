import { rowScope } from '../binding/bind.js';
import { expectOrderable } from '../binding/coerce.js';
import { aggregateNode } from '../plan/aggregate-node.js';
import { namesOf } from '../plan/plan.js';
import { extend, type RowOperator } from '../runtime/edf.js';
import { captured } from './captured.js';
import { bindSelections, checkOutputNames, type Selection } from './outputs.js';
import type { SelectOperator } from './select.js';

/**
 * Like `select`, but gives each distinct row once. With no arguments, it keeps all columns.
 *
 * @example flights.pipe(selectDistinct('origin', 'destination'))
 */
export function selectDistinct(): RowOperator;
export function selectDistinct<const Items extends readonly Selection[]>(
  ...items: Items
): SelectOperator<Items>;
export function selectDistinct(...items: unknown[]): RowOperator | SelectOperator<Selection[]> {
  const given = captured(items.flat(), 2);
  const operator: RowOperator = (source) =>
    extend(source, (input) => {
      const wanted = items.length > 0 ? given : namesOf(input.schema);
      if (items.length === 0 && wanted.length === 0) return input;
      const keys = bindSelections(
        'selectDistinct()',
        wanted,
        rowScope('selectDistinct()', input.schema),
      );
      checkOutputNames('selectDistinct()', namesOf(keys));
      for (const { expr } of keys) expectOrderable('selectDistinct()', expr);
      return aggregateNode(input, keys, []);
    });
  return operator;
}
