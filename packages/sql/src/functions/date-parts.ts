import { INT64, ticksPerDay, type Bound, type TypeOf } from '@ballpark/core';
import {
  A_STRING,
  call,
  coerce,
  constantText,
  floorDivision,
  integerNode,
  timeOfDay,
} from '@ballpark/operators';
import {
  asDouble,
  doubleNode,
  inMicros,
  plus,
  quotient,
  remainder,
  scaled,
  wrapped,
} from './building.js';
import { UNITS, unknownUnit } from './date-units.js';
import { argument, byName, takes, type SqlFunction, type Table } from './definition.js';
import { isInterval, lengthOf, partsOf, type IntervalParts } from './interval-values.js';
import { A_MOMENT, A_MOMENT_OR_TIME, ANYTHING } from './parameters.js';

interface Part {
  readonly of: (value: Bound) => Bound;
  /** A time of day has it too. */
  readonly isOnClock?: boolean;
  readonly ofInterval?: (parts: IntervalParts, interval: Bound) => Bound;
}

function engines(name: string): Part['of'] {
  return (value) => coerce(call(name, value), INT64);
}

const yearOf = engines('year');

/** The first century is the years 1 to 100, and the one before it is -1. */
function spanOf(years: number): Part {
  return {
    of: (instant) => {
      const year = yearOf(instant);
      const [after, before] = [quotient(plus(year, -1), years), quotient(year, years)];
      return call('when', call('gt', year, integerNode(0)), plus(after, 1), plus(before, -1));
    },
    ofInterval: ({ months }) => quotient(months, 12 * years),
  };
}

/** The seconds within the minute, counted in units of so many microseconds. */
function withinMinute(size: number): Part {
  return {
    of: (value) => floorDivision(remainder(timeOfDay(inMicros(value)), 60e6), size),
    isOnClock: true,
    ofInterval: ({ micros }) => quotient(remainder(micros, 60e6), size),
  };
}

function secondsIn(ticks: Bound, perSecond: number): Bound {
  return call('div', asDouble(ticks), doubleNode(perSecond));
}

function epochOf(value: Bound): Bound {
  const perDay = ticksPerDay(value.type as TypeOf<'date' | 'time' | 'timestamp'>);
  if (perDay === 1) return asDouble(scaled(value, 86_400));
  return secondsIn(scaled(inMicros(value), 1), 1e6);
}

// An interval's twelve months are 360 days, but its year is 365.25.
const EXTRA_MICROS_PER_YEAR = 5.25 * 86_400e6;

function epochOfInterval({ months }: IntervalParts, interval: Bound): Bound {
  const extra = scaled(quotient(months, 12), EXTRA_MICROS_PER_YEAR);
  return secondsIn(call('add', lengthOf(interval), extra), 1e6);
}

function yearWeekOf(instant: Bound): Bound {
  const [year, week] = [call('isoYear', instant), call('week', instant)];
  const signed = call('when', call('gt', year, integerNode(0)), week, call('neg', week));
  return call('add', scaled(year, 100), signed);
}

/** A part that is also a unit is listed under the unit's own name. */
const PARTS = byName<Part>({
  millennium: spanOf(1000),
  century: spanOf(100),
  decade: {
    of: (instant) => quotient(yearOf(instant), 10),
    ofInterval: ({ months }) => quotient(months, 120),
  },
  year: { of: yearOf, ofInterval: ({ months }) => quotient(months, 12) },
  isoyear: { of: engines('isoYear') },
  quarter: { of: engines('quarter') },
  month: { of: engines('month'), ofInterval: ({ months }) => remainder(months, 12) },
  'week weekofyear': { of: engines('week') },
  yearweek: { of: yearWeekOf },
  'day dayofmonth': { of: engines('day'), ofInterval: ({ days }) => days },
  'dayofweek dow weekday': { of: engines('dayOfWeek') },
  isodow: { of: (instant) => plus(wrapped(plus(call('dayOfWeek', instant), -1), 7), 1) },
  'dayofyear doy': { of: engines('dayOfYear') },
  hour: {
    of: engines('hour'),
    isOnClock: true,
    ofInterval: ({ micros }) => quotient(micros, 3600e6),
  },
  minute: {
    of: engines('minute'),
    isOnClock: true,
    ofInterval: ({ micros }) => remainder(quotient(micros, 60e6), 60),
  },
  second: withinMinute(1e6),
  millisecond: withinMinute(1e3),
  microsecond: withinMinute(1),
  epoch: { of: epochOf, isOnClock: true, ofInterval: epochOfInterval },
});

function bindPart(owner: string, text: string, value: Bound): Bound {
  const name = text.toLowerCase();
  const part = PARTS.get(UNITS.get(name)?.name ?? name);
  if (!part) throw unknownUnit(owner, text, PARTS.keys());
  if (part.ofInterval && isInterval(value)) return part.ofInterval(partsOf(value), value);
  return part.of(argument(owner, value, part.isOnClock ? A_MOMENT_OR_TIME : A_MOMENT));
}

export const dateParts: Table<SqlFunction> = {
  'extract date_part datepart': takes([A_STRING, ANYTHING], ([part, value], name) =>
    bindPart(`${name}()`, constantText(`${name}()`, 'unit', part), value),
  ),
  // Each part is a function as well.
  [[...PARTS.keys()].join(' ')]: takes([ANYTHING], ([value], name) =>
    bindPart(`${name}()`, name, value),
  ),
};
