import { DATE, INT64, type Bound } from '@ballpark/core';
import {
  A_STRING,
  AN_INTEGER,
  bindLiteral,
  call,
  callNode,
  dayOf,
  floorDivision,
  typeMismatch,
} from '@ballpark/operators';
import { inMicros, MICROS_PER_DAY, plus, quotient, scaled } from './building.js';
import { unitIn, type Unit } from './date-units.js';
import { takes, type SqlFunction, type Table } from './definition.js';
import {
  age,
  eachPart,
  inOrder,
  intervalNode,
  isInterval,
  lastDayOfMonth,
  microsBetween,
  monthsBetween,
  partsOf,
} from './interval-values.js';
import { A_MOMENT, A_MOMENT_OR_TIME, ANYTHING, TIMESTAMP } from './parameters.js';
import { shifted } from './shifts.js';

/** Decades and longer units start at round years. */
function spansIn(instant: Bound, { size }: Unit): Bound {
  return quotient(call('year', instant), size / 12);
}

function isLongerThanYear({ of, size }: Unit): boolean {
  return of === 'months' && size > 12;
}

function truncated(instant: Bound, unit: Unit): Bound {
  const { name, of, size } = unit;
  if (of === 'micros') return scaled(floorDivision(inMicros(instant), size), size, TIMESTAMP);
  if (!isLongerThanYear(unit)) return call('dateTrunc', dayOf(instant), bindLiteral(name));
  return callNode('monthStart', [scaled(spansIn(instant, unit), size)], DATE);
}

/** How many times a new unit starts between two instants. Weeks are counted whole. */
function boundariesBetween(start: Bound, end: Bound, unit: Unit): Bound {
  if (unit.of !== 'micros' && !isLongerThanYear(unit)) {
    return call('dateDiff', end, start, bindLiteral(unit.name));
  }
  const count = (value: Bound): Bound =>
    unit.of === 'micros' ? floorDivision(inMicros(value), unit.size) : spansIn(value, unit);
  return callNode('sub', [count(end), count(start)], INT64);
}

function wholeUnitsBetween(start: Bound, end: Bound, { of, size }: Unit): Bound {
  if (of !== 'months') {
    return quotient(microsBetween(start, end), of === 'days' ? size * MICROS_PER_DAY : size);
  }
  const [earlier, later, sign] = inOrder(start, end);
  const months = monthsBetween(earlier, later);
  const overshoots = call('gt', call('dateAdd', earlier, months, bindLiteral('month')), later);
  return call('mul', quotient(call('when', overshoots, plus(months, -1), months), size), sign);
}

function measuring(measure: (start: Bound, end: Bound, unit: Unit) => Bound): SqlFunction {
  return takes([A_STRING, A_MOMENT_OR_TIME, A_MOMENT_OR_TIME], ([unitName, start, end], name) => {
    const unit = unitIn(name, unitName);
    const times = [start, end].filter(({ type }) => type.kind === 'time');
    if (times.length === 1 || (times.length === 2 && unit.of !== 'micros')) {
      throw typeMismatch(`${name}()`, A_MOMENT.name, times[0]);
    }
    return measure(start, end, unit);
  });
}

/** An interval of so many units, for `to_days` and its like. */
const intervalOf: SqlFunction = ([count], name) => {
  const { of, size } = unitIn(name, bindLiteral(name.slice('to_'.length)));
  return intervalNode(eachPart((part) => scaled(count, part === of ? size : 0)));
};

const dateAdd: SqlFunction = ([start, amount], name) => {
  if (isInterval(amount)) return shifted(start, partsOf(amount));
  if (start.type.kind === 'date' && amount.type.kind === 'integer')
    return call('add', start, amount);
  throw typeMismatch(`${name}()`, 'an interval', amount);
};

export const dateArithmetic: Table<SqlFunction> = {
  'date_trunc datetrunc': takes([A_STRING, A_MOMENT], ([unit, instant], name) =>
    inMicros(truncated(instant, unitIn(name, unit))),
  ),
  'date_diff datediff': measuring(boundariesBetween),
  'date_sub datesub': measuring(wholeUnitsBetween),
  date_add: takes([A_MOMENT_OR_TIME, ANYTHING], dateAdd),
  age: takes([A_MOMENT, A_MOMENT], ([end, start]) => age(end, start)),
  last_day: takes([A_MOMENT], ([instant]) => lastDayOfMonth(dayOf(instant))),
  'to_years to_months to_weeks to_days to_hours to_minutes to_seconds': takes(
    [AN_INTEGER],
    intervalOf,
  ),
};
