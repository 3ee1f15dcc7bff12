import { INT64, type Bound } from '@ballpark/core';
import { bindLiteral, call, callNode, foldConstant } from '@ballpark/operators';
import { inMicros, MICROS_PER_DAY, wrapped } from './building.js';
import { argument } from './definition.js';
import type { IntervalParts } from './interval-values.js';
import { A_MOMENT_OR_TIME, TIME, TIMESTAMP } from './parameters.js';

function isZero(amount: Bound): boolean {
  return amount.kind === 'literal' && amount.value === 0;
}

function movedBy(instant: Bound, amount: Bound, unit: string): Bound {
  return isZero(amount) ? instant : call('dateAdd', instant, amount, bindLiteral(unit));
}

/** Adds months, then days, then the rest. A date becomes a timestamp, and a time wraps at midnight. */
export function shifted(instant: Bound, { months, days, micros }: IntervalParts): Bound {
  const start = argument('Adding an interval', instant, A_MOMENT_OR_TIME);
  if (start.type.kind === 'time') {
    const total = callNode('add', [inMicros(start), micros], INT64);
    return foldConstant(wrapped(total, MICROS_PER_DAY, TIME));
  }
  const moved = inMicros(movedBy(movedBy(start, months, 'month'), days, 'day'));
  return isZero(micros) ? moved : foldConstant(callNode('add', [moved, micros], TIMESTAMP));
}
