import { DATE, INT64, type Bound } from '@ballpark/core';
import {
  AN_INTEGER,
  bindLiteral,
  call,
  callNode,
  castNode,
  floorDivision,
  foldConstant,
  integerNode,
} from '@ballpark/operators';
import { inMicros, MICROS_PER_DAY, scaled, wrapped } from './building.js';
import { argument, checkCount, unsupported } from './definition.js';
import type { Interval } from './intervals.js';
import { A_MOMENT, A_MOMENT_OR_TIME, TIME, TIMESTAMP } from './parameters.js';

/** `instant + times × interval`. A date becomes a timestamp, and a time wraps at midnight. */
export function bindShift(instant: Bound, interval: Interval, times: Bound): Bound {
  const start = argument('Adding an interval', instant, A_MOMENT_OR_TIME);
  const count = argument('Multiplying an interval', times, AN_INTEGER);
  const { months, days, micros } = interval;
  if (start.type.kind === 'time') {
    const moved = callNode('add', [inMicros(start), scaled(count, micros)], INT64);
    return foldConstant(wrapped(moved, MICROS_PER_DAY, TIME));
  }
  let moved = start;
  if (months !== 0) moved = call('dateAdd', moved, scaled(count, months), bindLiteral('month'));
  if (days !== 0) moved = call('dateAdd', moved, scaled(count, days), bindLiteral('day'));
  // An interval of no length still adds its zero, so that a null count gives null.
  if (micros === 0 && moved !== start) return inMicros(moved);
  return foldConstant(callNode('add', [inMicros(moved), scaled(count, micros)], TIMESTAMP));
}

/** The greatest `origin + n × size` that is not above the value. */
function bucketOf(value: Bound, origin: Bound, size: number): Bound {
  const steps = floorDivision(callNode('sub', [value, origin], INT64), size);
  return callNode('add', [origin, scaled(steps, size)], value.type);
}

function monthIndex(instant: Bound): Bound {
  return call('dateDiff', instant, bindLiteral('0001-01-01 (BC)'), bindLiteral('month'));
}

// As in DuckDB and TimescaleDB: a Monday, so that buckets of weeks start on one.
const BUCKET_ORIGIN = bindLiteral('2000-01-03');

function bindBucket(name: string, width: Interval, others: readonly Bound[]): Bound {
  checkCount(name, [width, ...others], 2, 3);
  const [instant, origin] = [others[0], others[1] ?? BUCKET_ORIGIN].map((arg) =>
    argument(`${name}()`, arg, A_MOMENT),
  );
  const micros = width.days * MICROS_PER_DAY + width.micros;
  if (Math.min(width.months, micros) !== 0 || width.months === micros) {
    throw unsupported(`${name}() needs a width above zero, in months or in days and less.`);
  }
  const month = (): Bound => bucketOf(monthIndex(instant), monthIndex(origin), width.months);
  const start =
    micros > 0
      ? bucketOf(inMicros(instant), inMicros(origin), micros)
      : callNode('monthStart', [month()], DATE);
  return instant.type.kind === 'date' ? castNode(start, DATE) : inMicros(start);
}

/** A call that has one interval among its arguments. */
export function bindIntervalFunction(
  name: string,
  interval: Interval,
  others: readonly Bound[],
): Bound {
  if (name === 'time_bucket' || name === 'date_bin') {
    return foldConstant(bindBucket(name, interval, others));
  }
  if (name !== 'date_add') {
    throw unsupported(`${name}() of an interval is not supported. Add it to a date or timestamp.`);
  }
  checkCount(name, [interval, ...others], 2);
  return bindShift(others[0], interval, integerNode(1));
}
