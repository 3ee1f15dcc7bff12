// Functions that make dates and timestamps, or turn them into numbers.

import { DATE, INT64, quote, type Bound } from '@ballpark/core';
import { A_STRING, AN_INTEGER, call, callNode, castNode, constantText } from '@ballpark/operators';
import { asDouble, doubleNode, inMicros, kernel, quotient, scaled } from './building.js';
import { readByTemplate } from './date-text.js';
import { argument, takes, unsupported, type SqlFunction, type Table } from './definition.js';
import { A_MOMENT, A_MOMENT_OR_TIME, A_REAL, ANYTHING, TIME, TIMESTAMP } from './parameters.js';

const DATE_PARTS = [AN_INTEGER, AN_INTEGER, AN_INTEGER];
const TIME_PARTS = [AN_INTEGER, AN_INTEGER, A_REAL];

function makeTime([hour, minute, second]: readonly Bound[]): Bound {
  return callNode('makeTime', [hour, minute, asDouble(second)], TIME);
}

function makeTimestamp(parts: readonly Bound[]): Bound {
  const date = callNode('makeDate', parts.slice(0, 3), DATE);
  return callNode('add', [inMicros(date), makeTime(parts.slice(3))], TIMESTAMP);
}

/** From a count of units of so many microseconds since 1970. */
function sinceEpoch(size: number): SqlFunction {
  return takes([AN_INTEGER], ([count]) => scaled(count, size, TIMESTAMP));
}

const fromSeconds = takes([A_REAL], ([seconds]) => {
  const micros = castNode(call('mul', asDouble(seconds), doubleNode(1e6)), INT64);
  return scaled(micros, 1, TIMESTAMP);
});

/** Picks one of two functions of one name by the number of arguments. */
function oneOrMore(ofOne: SqlFunction, ofMore: SqlFunction): SqlFunction {
  return (args, name) => (args.length <= 1 ? ofOne : ofMore)(args, name);
}

const epochMillis: SqlFunction = ([value], name) => {
  if (value.type.kind === 'integer') return scaled(value, 1e3, TIMESTAMP);
  const micros = scaled(inMicros(argument(`${name}()`, value, A_MOMENT_OR_TIME)), 1);
  return quotient(micros, 1e3);
};

const inZone: SqlFunction = ([zone, instant]) => {
  const name = constantText('AT TIME ZONE', 'zone', zone);
  if (/^(etc\/)?(utc|gmt)$/i.test(name)) return inMicros(instant);
  throw unsupported(`The time zone ${quote(name)} is not supported. Every timestamp is in UTC.`);
};

export const dates: Table<SqlFunction> = {
  date: takes([ANYTHING], ([value]) => castNode(value, DATE)),
  make_date: takes(DATE_PARTS, kernel('makeDate', DATE)),
  make_time: takes(TIME_PARTS, makeTime),
  make_timestamp: oneOrMore(sinceEpoch(1), takes([...DATE_PARTS, ...TIME_PARTS], makeTimestamp)),
  make_timestamp_ms: sinceEpoch(1e3),
  to_timestamp: oneOrMore(fromSeconds, readByTemplate),
  epoch_ms: takes([ANYTHING], epochMillis),
  epoch_us: takes([A_MOMENT_OR_TIME], ([value]) => scaled(inMicros(value), 1)),
  epoch_ns: takes([A_MOMENT], ([instant]) =>
    scaled(castNode(instant, { kind: 'timestamp', unit: 'ns' }), 1),
  ),
  timezone: takes([A_STRING, A_MOMENT], inZone),
};
