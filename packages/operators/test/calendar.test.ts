import { expect, test } from '@jest/globals';
import {
  addMonths,
  dayOfMonth,
  dayOfWeek,
  dayOfYear,
  daysFromCivil,
  isoWeekOf,
  monthOf,
  yearOf,
} from '@ballpark/core';

const DAY = 86_400_000;

function range(start: number, end: number, step = 1): number[] {
  return Array.from({ length: (end - start) / step }, (_, i) => start + i * step);
}

// Every day around 1900, 1970 and 2000, and a spread over most of what a Date can hold.
const DAYS = [...range(-26_000, -25_000), ...range(-800, 12_000), ...range(-99e6, 99e6, 19_997)];

/** `Date.UTC` would read a year below 100 as one in the 1900s. */
function dayAt(year: number, monthIndex: number, day: number): number {
  return new Date(0).setUTCFullYear(year, monthIndex, day) / DAY;
}

const ordinalOf = (date: Date): number => +date / DAY - dayAt(date.getUTCFullYear(), 0, 0);

function monthsLater(date: Date, months: number): number {
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
  return Math.min(dayAt(year, month, date.getUTCDate()), dayAt(year, month + 1, 0));
}

function weekOf(date: Date): number {
  const thursday = new Date(+date + (4 - (date.getUTCDay() || 7)) * DAY);
  return Math.ceil(ordinalOf(thursday) / 7);
}

test.each<[string, (days: number) => number, (date: Date) => number]>([
  ['the year', yearOf, (date) => date.getUTCFullYear()],
  ['the month', monthOf, (date) => date.getUTCMonth() + 1],
  ['the day of the month', dayOfMonth, (date) => date.getUTCDate()],
  ['the day of the week', dayOfWeek, (date) => date.getUTCDay()],
  ['the day of the year', dayOfYear, ordinalOf],
  ['the week', isoWeekOf, weekOf],
  ['a month later', (days) => addMonths(days, 1), (date) => monthsLater(date, 1)],
  ['13 months earlier', (days) => addMonths(days, -13), (date) => monthsLater(date, -13)],
  [
    'the way back',
    (days) => daysFromCivil(yearOf(days), monthOf(days), dayOfMonth(days)),
    (date) => +date / DAY,
  ],
])('%s agrees with Date', (_, ours, theirs) => {
  expect(DAYS.filter((days) => ours(days) !== theirs(new Date(days * DAY)))).toEqual([]);
});
