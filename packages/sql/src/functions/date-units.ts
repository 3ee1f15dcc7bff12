import { invalidArgument, quote, suggest, type Bound } from '@ballpark/core';
import { constantText } from '@ballpark/operators';
import { MICROS_PER_DAY } from './building.js';
import { byName } from './definition.js';

/** A length of time, in the one of an interval's three parts that measures it. */
export interface Unit {
  readonly name: string;
  readonly of: 'months' | 'days' | 'micros';
  readonly size: number;
}

export const UNITS = byName<Unit>({
  'millennium millennia millenniums mil mils': { name: 'millennium', of: 'months', size: 12_000 },
  'century centuries cent c': { name: 'century', of: 'months', size: 1200 },
  'decade decades dec decs': { name: 'decade', of: 'months', size: 120 },
  'year years yr yrs y': { name: 'year', of: 'months', size: 12 },
  'quarter quarters': { name: 'quarter', of: 'months', size: 3 },
  'month months mon mons': { name: 'month', of: 'months', size: 1 },
  'week weeks w weekofyear': { name: 'week', of: 'days', size: 7 },
  'day days d dayofmonth': { name: 'day', of: 'days', size: 1 },
  'hour hours hr hrs h': { name: 'hour', of: 'micros', size: MICROS_PER_DAY / 24 },
  'minute minutes min mins m': { name: 'minute', of: 'micros', size: 60e6 },
  'second seconds sec secs s': { name: 'second', of: 'micros', size: 1e6 },
  'millisecond milliseconds ms msec msecs': { name: 'millisecond', of: 'micros', size: 1e3 },
  'microsecond microseconds us usec usecs': { name: 'microsecond', of: 'micros', size: 1 },
});

export function unknownUnit(owner: string, text: string, known: Iterable<string>): Error {
  return invalidArgument(`${owner} has no unit ${quote(text)}.${suggest(text, [...known])}`);
}

export function unitIn(name: string, expr: Bound): Unit {
  const text = constantText(`${name}()`, 'unit', expr);
  const unit = UNITS.get(text.toLowerCase());
  if (!unit) throw unknownUnit(`${name}()`, text, UNITS.keys());
  return unit;
}
