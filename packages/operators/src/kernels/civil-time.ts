import { daysFromCivil, daysInMonth, mondayOf, yearOf } from '@ballpark/core';
import { MOST_DAYS } from '../codegen/ranges.js';

export const DAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
export const MONTH_NAMES = [
  ...['January', 'February', 'March', 'April', 'May', 'June'],
  ...['July', 'August', 'September', 'October', 'November', 'December'],
];

/** A week belongs to the year that holds its Thursday. */
export function isoYearOf(days: number): number {
  return yearOf(mondayOf(days) + 3);
}

export function makeDate(year: number, month: number, day: number): number | undefined {
  const exists = month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  const days = exists ? daysFromCivil(year, month, day) : NaN;
  return Math.abs(days) <= MOST_DAYS ? days : undefined;
}

/** In microseconds. As in DuckDB, a minute may have a 60th second. */
export function makeTime(hour: number, minute: number, second: number): number | undefined {
  const exists = Math.min(hour, minute, second) >= 0 && hour < 24 && minute < 60 && second <= 60;
  return exists ? (hour * 60 + minute) * 60e6 + Math.round(second * 1e6) : undefined;
}
