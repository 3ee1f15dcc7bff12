import { configured, type Expr, type NamesOf, type Operand } from '@ballpark/core';
import type { AggregateDefinition } from '../aggregates/custom.js';
import { captured } from './captured.js';

/**
 * Makes an aggregate function of one's own, for use in `aggregate`.
 *
 * @example
 * const sumOfSquares = defineAggregate({
 *   init: () => 0,
 *   update: (sum, value: number) => sum + value ** 2,
 *   merge: (sum, other) => sum + other,
 *   estimate: (sum, { scale }) => sum * scale,
 * });
 * flights.pipe(aggregate({ squares: sumOfSquares(col('delay')) }));
 */
export function defineAggregate<State, Values extends unknown[], Result>(
  definition: AggregateDefinition<State, Values, Result>,
): <Args extends { [Position in keyof Values]: Operand }>(
  ...args: Args
) => Expr<Result, NamesOf<Args[number]>> {
  const given = captured(definition);
  return (...args) => configured('custom', given, ...args);
}
