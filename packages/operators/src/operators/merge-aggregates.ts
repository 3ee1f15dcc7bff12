import { inferNode } from '../plan/infer-node.js';
import { extend, type RowOperator } from '../runtime/edf.js';
import { planAggregate, type AggregateOperator, type AggregateOptions } from './aggregate.js';
import { captured } from './captured.js';
import type { Outputs, Selection } from './outputs.js';

/**
 * The first half of `aggregate`: the exact values of the rows read so far, with nothing scaled.
 *
 * @example flights.pipe(mergeAggregates({ n: rowCount() }, { by: ['origin'] }))
 * @see {@link inferAggregates} for the second half.
 */
export function mergeAggregates<
  Results extends Outputs,
  const Keys extends readonly Selection[] = [],
>(
  outputs: Results,
  options: AggregateOptions<Keys> = {},
): AggregateOperator<Results, NoInfer<Keys>> {
  const given = [captured(outputs), captured(options, 3)] as const;
  return (source) => extend(source, (input) => planAggregate(input, ...given, true));
}

/**
 * The second half of `aggregate`: turns the values from `mergeAggregates`, and any computed from them
 * since, into estimates of the final ones. The rows stay the same.
 *
 * @example merged.pipe(where(col('n').ge(30)), inferAggregates())
 */
export function inferAggregates(): RowOperator {
  return (source) => extend(source, inferNode);
}
