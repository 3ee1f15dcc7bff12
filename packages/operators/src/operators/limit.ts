import { checkOptionNames, checkWholeNumber } from '@ballpark/core';
import { limitNode } from '../plan/limit-node.js';
import { extend, type RowOperator } from '../runtime/edf.js';
import { captured } from './captured.js';

export interface LimitOptions {
  /** How many rows to skip first. */
  readonly offset?: number;
}

/**
 * Keeps the first rows. Without an `orderBy` before it, it reads in file order and stops the scan
 * once it has them.
 *
 * @example flights.pipe(orderBy(col('delay').desc()), limit(10))
 */
export function limit(count: number, options: LimitOptions = {}): RowOperator {
  const given = captured(options);
  return (source) =>
    extend(source, (input) => {
      checkOptionNames('limit()', given, ['offset']);
      const { offset = 0 } = given;
      if (count !== Infinity) checkWholeNumber('A limit', count, 0);
      checkWholeNumber('An offset', offset, 0);
      return count === Infinity && offset === 0 ? input : limitNode(input, count, offset);
    });
}
