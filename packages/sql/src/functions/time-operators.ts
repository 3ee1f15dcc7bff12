// Arithmetic on dates, timestamps and intervals. Each gives `undefined` for other operands.

import { isInstant, type Bound } from '@ballpark/core';
import { AN_INTEGER, call, callNode, integerNode } from '@ballpark/operators';
import { inMicros } from './building.js';
import { argument } from './definition.js';
import {
  eachPart,
  elapsed,
  intervalNode,
  isInterval,
  multiplied,
  partsOf,
} from './interval-values.js';
import { TIMESTAMP } from './parameters.js';
import { shifted } from './shifts.js';

function countsDays({ type }: Bound): boolean {
  return type.kind === 'integer' || type.kind === 'null';
}

function addInOrder(left: Bound, right: Bound): Bound | undefined {
  if (isInterval(right)) {
    if (!isInterval(left)) return shifted(left, partsOf(right));
    const [first, second] = [left, right].map(partsOf);
    return intervalNode(eachPart((part) => call('add', first[part], second[part])));
  }
  if (left.type.kind !== 'date') return undefined;
  if (right.type.kind === 'time') return callNode('add', [left, right].map(inMicros), TIMESTAMP);
  return countsDays(right) ? call('add', left, right) : undefined;
}

export function addTime(left: Bound, right: Bound): Bound | undefined {
  return addInOrder(left, right) ?? addInOrder(right, left);
}

export function negateTime(operand: Bound): Bound | undefined {
  return isInterval(operand) ? multiplied(operand, integerNode(-1)) : undefined;
}

export function subtractTime(left: Bound, right: Bound): Bound | undefined {
  const opposite = negateTime(right);
  if (opposite) return addInOrder(left, opposite);
  const isInDays = [left, right].every((side) => side.type.kind === 'date' || countsDays(side));
  if (isInDays) return left.type.kind === 'integer' ? undefined : call('sub', left, right);
  const areInstants = [left, right].every(({ type }) => isInstant(type) || type.kind === 'null');
  return areInstants ? elapsed(left, right) : undefined;
}

export function multiplyTime(left: Bound, right: Bound): Bound | undefined {
  const [interval, times] = isInterval(left) ? [left, right] : [right, left];
  if (!isInterval(interval)) return undefined;
  return multiplied(interval, argument('Multiplying an interval', times, AN_INTEGER));
}
