import { describeValue, invalidArgument } from '@ballpark/core';
import { stoppedEdf, type RowOperator } from '../runtime/edf.js';

/**
 * Ends the run `ms` after the subscription, with all that has been read by then. If there is no state
 * yet, it ends with the first.
 *
 * @example query.pipe(within(2000))
 * @see {@link untilError} to end by accuracy.
 */
export function within(ms: number): RowOperator {
  return (source) =>
    stoppedEdf(source, {
      description: `within ${ms} ms`,
      check: () => {
        if (!(typeof ms === 'number' && ms >= 0))
          throw invalidArgument(`within() takes 0 or more ms, not ${describeValue(ms)}.`);
      },
      deadlineMs: ms,
    });
}
