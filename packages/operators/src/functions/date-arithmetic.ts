import {
  addMonths,
  DATE,
  firstDayOfMonthIndex,
  INT64,
  invalidArgument,
  mondayOf,
  monthIndexOf,
  quote,
  suggest,
  type Bound,
  type DataType,
} from '@ballpark/core';
import { coerce, constantText, expectType } from '../binding/coerce.js';
import { callNode, integerNode } from '../binding/nodes.js';
import { AN_INTEGER } from '../binding/wanted.js';
import { calling, required, strict } from '../codegen/emitters.js';
import { exactQuotient } from '../codegen/exact-numbers.js';
import { MOST_DAYS } from '../codegen/ranges.js';
import { asWhole, inForm } from '../codegen/value.js';
import {
  dayOf,
  expectInstant,
  floorDivision,
  SECONDS_IN,
  timeOfDay,
  withClock,
} from './date-parts.js';
import type { FunctionFamily, ScalarFunction } from './scalar-function.js';

/** Each unit is a number of months, of days or of seconds. */
interface Unit {
  readonly of: 'months' | 'days' | 'seconds';
  readonly size: number;
}

const UNITS = new Map<string, Unit>([
  ['year', { of: 'months', size: 12 }],
  ['quarter', { of: 'months', size: 3 }],
  ['month', { of: 'months', size: 1 }],
  ['week', { of: 'days', size: 7 }],
  ['day', { of: 'days', size: 1 }],
  ...Object.entries(SECONDS_IN).map(([name, size]): [string, Unit] => [
    name,
    { of: 'seconds', size },
  ]),
]);

function unitOf(name: string, expr: Bound): Unit {
  const text = constantText(`${name}()`, 'unit', expr);
  const unit = UNITS.get(text);
  if (unit) return unit;
  throw invalidArgument(`${name}() has no unit ${quote(text)}.${suggest(text, [...UNITS.keys()])}`);
}

function times(value: Bound, factor: number, type: DataType = INT64): Bound {
  return callNode('mul', [value, integerNode(factor)], type);
}

function monthsIn(instant: Bound, size: number): Bound {
  return floorDivision(callNode('monthIndex', [dayOf(instant)], INT64), size);
}

function truncated(instant: Bound, { of, size }: Unit): Bound {
  if (of === 'seconds') {
    const [timed, perSecond] = withClock(instant);
    return times(floorDivision(timed, size * perSecond), size * perSecond, timed.type);
  }
  if (of === 'months') {
    return coerce(
      callNode('monthStart', [times(monthsIn(instant, size), size)], DATE),
      instant.type,
    );
  }
  const day = dayOf(instant);
  return coerce(size === 1 ? day : callNode('weekStart', [day], DATE), instant.type);
}

function shifted(instant: Bound, amount: Bound, { of, size }: Unit): Bound {
  if (of === 'seconds') {
    const [timed, perSecond] = withClock(instant);
    return callNode('add', [timed, times(amount, size * perSecond)], timed.type);
  }
  const step = of === 'months' ? 'addMonths' : 'addDays';
  const day = callNode(step, [dayOf(instant), times(amount, size)], DATE);
  if (instant.type.kind === 'date') return day;
  return callNode('add', [coerce(day, instant.type), timeOfDay(instant)], instant.type);
}

function difference(instants: readonly Bound[], { of, size }: Unit): Bound {
  const counts = instants.map((instant) => {
    if (of !== 'seconds') return of === 'months' ? monthsIn(instant, size) : dayOf(instant);
    const [timed, perSecond] = withClock(instant);
    return floorDivision(timed, size * perSecond);
  });
  const gap = callNode('sub', counts, INT64);
  return of === 'days' && size > 1 ? callNode('wholeWeeks', [gap], INT64) : gap;
}

/** As in SQL, a date plus or minus an integer is a date, and a date minus a date counts days. */
export function bindDayArithmetic(name: string, args: readonly Bound[]): Bound | undefined {
  // A column that holds only nulls has no type of its own.
  const [left, right] = args.map((arg) => (arg.type.kind === 'null' ? coerce(arg, INT64) : arg));
  const kinds = `${left.type.kind} ${name} ${right.type.kind}`;
  if (kinds === 'date sub date') return callNode('sub', [left, right], INT64);
  if (kinds === 'integer sub date' && args[0].type.kind === 'null') return left;
  if (kinds === 'integer add date') return callNode('addDays', [right, left], DATE);
  if (kinds === 'date add integer') return callNode('addDays', [left, right], DATE);
  if (kinds === 'date sub integer') return callNode('addDays', [left, times(right, -1)], DATE);
  return undefined;
}

function addDays(days: number, more: number): number {
  return days + more;
}

function dayShift(shift: (days: number, amount: number) => number): ScalarFunction {
  return {
    emit: strict(([input, amount], loop, call) => {
      const whole = asWhole(amount);
      const result = loop.value('number', loop.call(shift, inForm(input, 'number'), whole));
      const holds = `Math.abs(${result.code}) <= ${MOST_DAYS}`;
      return required(loop, result, { call, input, holds, complaint: 'moves beyond all dates' });
    }),
  };
}

export const dateArithmetic: FunctionFamily = {
  dateTrunc: {
    bind: (name, [instant, unit]) => truncated(expectInstant(name, instant), unitOf(name, unit)),
  },
  dateAdd: {
    bind: (name, [instant, amount, unit]) =>
      shifted(
        expectInstant(name, instant),
        expectType('dateAdd()', amount, AN_INTEGER),
        unitOf(name, unit),
      ),
  },
  dateDiff: {
    bind: (name, [later, earlier, unit]) =>
      difference([expectInstant(name, later), expectInstant(name, earlier)], unitOf(name, unit)),
  },
  addDays: dayShift(addDays),
  addMonths: dayShift(addMonths),
  monthIndex: { emit: calling(monthIndexOf), isMonotonic: true },
  monthStart: { emit: calling(firstDayOfMonthIndex), isMonotonic: true },
  weekStart: { emit: calling(mondayOf), isMonotonic: true },
  wholeWeeks: { emit: strict(([days], loop) => exactQuotient(loop, days, 7n, 'towardZero')) },
};
