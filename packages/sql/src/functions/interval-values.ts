// The engine has no type for intervals, so one that is computed is a struct of its three parts.

import { INT64, sameType, type Bound, type DataType } from '@ballpark/core';
import {
  bindLiteral,
  call,
  callNode,
  foldConstant,
  integerNode,
  timeOfDay,
} from '@ballpark/operators';
import { inMicros, MICROS_PER_DAY, quotient, remainder, scaled } from './building.js';
import { DAYS_PER_MONTH, type Interval } from './intervals.js';

export type IntervalParts = Readonly<Record<keyof Interval, Bound>>;

const PART_NAMES = ['months', 'days', 'micros'] as const;

const INTERVAL: DataType = {
  kind: 'struct',
  fields: PART_NAMES.map((name) => ({ name, type: INT64 })),
};

export function isInterval({ type }: Bound): boolean {
  return sameType(type, INTERVAL);
}

export function eachPart(compute: (part: keyof Interval) => Bound): IntervalParts {
  return { months: compute('months'), days: compute('days'), micros: compute('micros') };
}

/** The parts must be null all together or not at all, since `partsOf` gives them back as they are. */
export function intervalNode(parts: IntervalParts): Bound {
  const members = PART_NAMES.map((name) => parts[name]);
  return foldConstant(callNode('wholeStruct', members, INTERVAL));
}

export function intervalLiteral(interval: Interval): Bound {
  return intervalNode(eachPart((part) => integerNode(interval[part])));
}

export function partsOf(interval: Bound): IntervalParts {
  return eachPart((part) =>
    interval.kind === 'call' && interval.name === 'wholeStruct'
      ? interval.args[PART_NAMES.indexOf(part)]
      : call('field', interval, bindLiteral(part)),
  );
}

export function multiplied(interval: Bound, times: Bound): Bound {
  const parts = partsOf(interval);
  return intervalNode(eachPart((part) => call('mul', parts[part], times)));
}

/** What intervals are compared by. A month counts as 30 days. */
export function lengthOf(interval: Bound): Bound {
  const { months, days, micros } = partsOf(interval);
  const allDays = call('add', scaled(months, DAYS_PER_MONTH), days);
  return call('add', scaled(allDays, MICROS_PER_DAY), micros);
}

function inDays(months: Bound, micros: Bound): Bound {
  const days = quotient(micros, MICROS_PER_DAY);
  return intervalNode({ months, days, micros: remainder(micros, MICROS_PER_DAY) });
}

export function microsBetween(earlier: Bound, later: Bound): Bound {
  return foldConstant(callNode('sub', [inMicros(later), inMicros(earlier)], INT64));
}

/** `later - earlier`, in days and less. */
export function elapsed(later: Bound, earlier: Bound): Bound {
  const micros = microsBetween(earlier, later);
  return inDays(scaled(micros, 0), micros);
}

/** Two instants in rising order, and the sign of the second less the first. */
export function inOrder(start: Bound, end: Bound): [earlier: Bound, later: Bound, sign: Bound] {
  const both = [start, end].map(inMicros);
  const sign = call('sign', microsBetween(start, end));
  return [call('least', ...both), call('greatest', ...both), sign];
}

export function monthsBetween(earlier: Bound, later: Bound): Bound {
  return call('dateDiff', later, earlier, bindLiteral('month'));
}

function sinceMonthStart(instant: Bound): Bound {
  return call('add', scaled(call('day', instant), MICROS_PER_DAY), timeOfDay(instant));
}

export function lastDayOfMonth(date: Bound): Bound {
  const month = bindLiteral('month');
  const next = call('dateAdd', call('dateTrunc', date, month), integerNode(1), month);
  return call('dateAdd', next, integerNode(-1), bindLiteral('day'));
}

/** `end - start` in months and less. A month that is broken into days is that of the earlier. */
export function age(end: Bound, start: Bound): Bound {
  const [earlier, later, sign] = inOrder(start, end);
  const rest = call('sub', sinceMonthStart(later), sinceMonthStart(earlier));
  const broken = call('when', call('lt', rest, integerNode(0)), integerNode(1), integerNode(0));
  const monthLength = scaled(call('day', lastDayOfMonth(earlier)), MICROS_PER_DAY);
  const months = call('sub', monthsBetween(earlier, later), broken);
  const micros = call('add', rest, call('mul', broken, monthLength));
  return inDays(call('mul', months, sign), call('mul', micros, sign));
}
