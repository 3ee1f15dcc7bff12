import { BallparkError, quote, roundHalfAway } from '@ballpark/core';
import { MICROS_PER_DAY } from './building.js';
import { UNITS, unknownUnit, type Unit } from './date-units.js';

/** A length of time. Its parts stay apart, since months differ in length. */
export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: number;
}

const NO_TIME: Interval = { months: 0, days: 0, micros: 0 };
export const DAYS_PER_MONTH = 30;

const NUMBER = String.raw`[+-]?(?:\d+(?:\.\d*)?|\.\d+)`;
const CLOCK = String.raw`([+-]?)(\d+):([0-5]?\d)(?::([0-5]?\d(?:\.\d*)?))?`;
const BARE_NUMBER = new RegExp(`^${NUMBER}$`);
const TERM = new RegExp(String.raw`\s*(?:${CLOCK}|(${NUMBER})\s*([a-z]+))`, 'gy');

function unitNamed(name: string): Unit {
  const unit = UNITS.get(name.toLowerCase());
  if (!unit) throw unknownUnit('An interval', name, UNITS.keys());
  return unit;
}

/** As in DuckDB, a fraction of a month or a day spills into the next smaller part, and no further. */
function amountOf(amount: number, { of, size }: Unit): Interval {
  if (of === 'micros') return { ...NO_TIME, micros: roundHalfAway(amount * size) };
  // Counted in millionths, since 0.3 of a month is a hair less than 9 days in floating point.
  const millionths = roundHalfAway(amount * 1e6) * size;
  const [whole, rest] = [Math.trunc(millionths / 1e6), millionths % 1e6];
  if (of === 'days') return { ...NO_TIME, days: whole, micros: rest * (MICROS_PER_DAY / 1e6) };
  const days = size < 12 ? Math.trunc((rest * DAYS_PER_MONTH) / 1e6) : 0;
  return { ...NO_TIME, months: whole, days };
}

function termOf([, sign, hours, minutes, seconds = '0', amount, unit]: RegExpMatchArray): Interval {
  if (unit) return amountOf(Number(amount), unitNamed(unit));
  const total = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return amountOf(sign === '-' ? -total : total, unitNamed('second'));
}

/** The terms of text such as `1 day 02:00 ago`, or none if it is something else. */
function termsIn(text: string): Interval[] {
  const body = text
    .replace(/^@/, '')
    .replace(/\sago$/, '')
    .trim();
  const matches = [...body.matchAll(TERM)];
  return matches.map(([term]) => term).join('') === body ? matches.map(termOf) : [];
}

/** The term of `INTERVAL '3' MONTH`, where only seconds and less keep a fraction. */
function termsOfNumber(text: string, unit: Unit): Interval[] {
  if (!BARE_NUMBER.test(text)) return [];
  const keepsFraction = unit.of === 'micros' && unit.size <= 1e6;
  return [amountOf(keepsFraction ? Number(text) : Math.trunc(Number(text)), unit)];
}

/** Reads the text of an interval, with the unit that follows it in the SQL, if one does. */
export function parseInterval(text: string, unit?: string): Interval {
  const plain = text.trim().toLowerCase();
  const isNumber = unit !== undefined || BARE_NUMBER.test(plain);
  const terms = isNumber ? termsOfNumber(plain, unitNamed(unit ?? 'second')) : termsIn(plain);
  if (terms.length === 0) {
    const wanted = unit ? `a number of ${unit}s` : `an interval such as '1 year 2 days'`;
    throw new BallparkError('INVALID_VALUE', `The text ${quote(text)} is not ${wanted}.`);
  }
  const sign = plain.endsWith('ago') ? -1 : 1;
  const total = (part: keyof Interval): number => {
    const sum = terms.reduce((sofar, term) => sofar + sign * term[part], 0);
    if (Number.isSafeInteger(sum)) return sum;
    throw new BallparkError('INVALID_VALUE', `The interval ${quote(text)} is too long.`);
  };
  return { months: total('months'), days: total('days'), micros: total('micros') };
}
