import { DATE, INT64, type Bound } from '@ballpark/core';
import {
  bindLiteral,
  callNode,
  castNode,
  dayOf,
  floorDivision,
  foldConstant,
} from '@ballpark/operators';
import { inMicros, MICROS_PER_DAY, scaled } from './building.js';
import { dateParts } from './date-parts.js';
import { argument, byName, checkCount, unsupported } from './definition.js';
import { intervalLiteral } from './interval-values.js';
import type { Interval } from './intervals.js';
import { A_MOMENT } from './parameters.js';
import { bindFunction } from './scalars.js';

// As in DuckDB and TimescaleDB: a Monday, so that buckets of weeks start on one.
const BUCKET_ORIGIN = bindLiteral('2000-01-03');

/** The greatest `origin + n × size` that is not above the value. */
function bucketOf(value: Bound, origin: Bound, size: number): Bound {
  const steps = floorDivision(callNode('sub', [value, origin], INT64), size);
  return callNode('add', [origin, scaled(steps, size)], value.type);
}

function monthBucketOf(instant: Bound, origin: Bound, size: number): Bound {
  const [month, first] = [instant, origin].map((each) =>
    callNode('monthIndex', [dayOf(each)], INT64),
  );
  return callNode('monthStart', [bucketOf(month, first, size)], DATE);
}

function bindBucket(name: string, width: Interval, others: readonly Bound[]): Bound {
  checkCount(name, [width, ...others], 2, 3);
  const [instant, origin] = [others[0], others[1] ?? BUCKET_ORIGIN].map((arg) =>
    argument(`${name}()`, arg, A_MOMENT),
  );
  const micros = width.days * MICROS_PER_DAY + width.micros;
  if (Math.min(width.months, micros) !== 0 || width.months === micros) {
    throw unsupported(`${name}() needs a width above zero, in months or in days and less.`);
  }
  const start =
    micros > 0
      ? bucketOf(inMicros(instant), inMicros(origin), micros)
      : monthBucketOf(instant, origin, width.months);
  return foldConstant(instant.type.kind === 'date' ? castNode(start, DATE) : inMicros(start));
}

const PART_FUNCTIONS = byName(dateParts);

/** A call that has one constant interval among its arguments. */
export function bindIntervalFunction(
  name: string,
  interval: Interval,
  others: readonly Bound[],
): Bound {
  if (name === 'time_bucket' || name === 'date_bin') return bindBucket(name, interval, others);
  if (name === 'date_add' || PART_FUNCTIONS.has(name)) {
    return bindFunction(name, [...others, intervalLiteral(interval)]);
  }
  throw unsupported(`${name}() of an interval is not supported. Add it to a date or timestamp.`);
}
