import {
  DATE,
  dayOfMonth,
  dayOfWeek,
  dayOfYear,
  INT32,
  INT64,
  isoWeekOf,
  monthOf,
  ticksPerDay,
  TICKS_PER_SECOND,
  yearOf,
  type Bound,
  type BoundLiteral,
  type DataType,
  type TypeOf,
} from '@ballpark/core';
import { coerce, expectType, isTextLiteral } from '../binding/coerce.js';
import { callNode, integerNode } from '../binding/nodes.js';
import { AN_INSTANT } from '../binding/wanted.js';
import { calling, strict } from '../codegen/emitters.js';
import { exactQuotient } from '../codegen/exact-numbers.js';
import { isoYearOf, makeDate, makeTime } from '../kernels/civil-time.js';
import { refusing } from './plain-functions.js';
import type { FunctionFamily, ScalarFunction } from './scalar-function.js';

export const SECONDS_IN = { hour: 3600, minute: 60, second: 1 };

export function expectInstant(name: string, expr: Bound): Bound {
  return isTextLiteral(expr)
    ? coerce(expr, { kind: 'timestamp', unit: 'us' })
    : expectType(`${name}()`, expr, AN_INSTANT);
}

export function floorDivision(dividend: Bound, divisor: number, type: DataType = INT64): Bound {
  return callNode('floorDiv', [dividend, integerNode(divisor)], type);
}

export function dayOf(instant: Bound): Bound {
  const { type } = instant;
  return type.kind === 'timestamp' ? floorDivision(instant, ticksPerDay(type), DATE) : instant;
}

/** The ticks since midnight of a timestamp or a time. */
export function timeOfDay(instant: Bound): Bound {
  if (instant.type.kind === 'time') return instant;
  return callNode('sub', [instant, coerce(dayOf(instant), instant.type)], INT64);
}

/** A date as the timestamp of its midnight. */
export function withClock(instant: Bound): [Bound, ticksPerSecond: number] {
  const timed = instant.type.kind === 'date' ? coerce(instant, MILLIS) : instant;
  return [timed, TICKS_PER_SECOND[(timed.type as TypeOf<'timestamp'>).unit]];
}

const MILLIS: DataType = { kind: 'timestamp', unit: 'ms' };

function calendarPart(compute: (days: number) => number, isMonotonic = false): ScalarFunction {
  return {
    isMonotonic,
    bind: (name, [instant]) => callNode(name, [dayOf(expectInstant(name, instant))], INT32),
    emit: calling(compute),
  };
}

function clockPart(seconds: number): ScalarFunction {
  return {
    bind: (name, [arg]) => {
      const [timed, perSecond] = withClock(
        arg.type.kind === 'time' ? arg : expectInstant(name, arg),
      );
      const elapsed = floorDivision(timeOfDay(timed), seconds * perSecond);
      return callNode('mod', [elapsed, integerNode(60)], INT32);
    },
  };
}

function quarterOf(days: number): number {
  return Math.ceil(monthOf(days) / 3);
}

export const dateParts: FunctionFamily = {
  year: calendarPart(yearOf, true),
  isoYear: calendarPart(isoYearOf, true),
  quarter: calendarPart(quarterOf),
  month: calendarPart(monthOf),
  week: calendarPart(isoWeekOf),
  day: calendarPart(dayOfMonth),
  dayOfWeek: calendarPart(dayOfWeek),
  dayOfYear: calendarPart(dayOfYear),
  hour: clockPart(SECONDS_IN.hour),
  minute: clockPart(SECONDS_IN.minute),
  second: clockPart(SECONDS_IN.second),
  makeDate: refusing(makeDate, 'has no such month and day'),
  makeTime: refusing(makeTime, 'with this minute and second is not a time of day'),
  floorDiv: {
    isMonotonic: true,
    emit: strict(([dividend], loop, { args, type }) => {
      const divisor = BigInt((args[1] as BoundLiteral).value as number);
      const quotient = exactQuotient(loop, dividend, divisor, 'down');
      return type.kind === 'date' ? loop.value('number', `Number(${quotient.code})`) : quotient;
    }),
  },
};
