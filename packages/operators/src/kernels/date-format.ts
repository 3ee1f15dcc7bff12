import { dayOfMonth, dayOfWeek, dayOfYear, isoWeekOf, monthOf, yearOf } from '@ballpark/core';
import { DAY_NAMES, isoYearOf, MONTH_NAMES } from './civil-time.js';
import { piecesOf } from './date-specifiers.js';

/** Writes an instant, given as days since 1970 and nanoseconds since midnight. */
export type DateFormat = (days: number, nanos: number) => string;

type NumberPart = readonly [digits: number, compute: (days: number, nanos: number) => number];

function hourOf(nanos: number): number {
  return Math.floor(nanos / 3600e9);
}

/** Week 1 starts on the year's first Sunday or Monday. */
function weekFrom(firstDay: number): NumberPart {
  return [2, (days) => Math.floor((dayOfYear(days) + 6 - dayOfWeek(days - firstDay)) / 7)];
}

const NUMBERS = new Map<string, NumberPart>([
  ['Y', [4, yearOf]],
  ['y', [2, (days) => Math.abs(yearOf(days)) % 100]],
  ['G', [4, isoYearOf]],
  ['m', [2, monthOf]],
  ['d', [2, dayOfMonth]],
  ['j', [3, dayOfYear]],
  ['w', [1, dayOfWeek]],
  ['u', [1, (days) => dayOfWeek(days) || 7]],
  ['U', weekFrom(0)],
  ['W', weekFrom(1)],
  ['V', [2, isoWeekOf]],
  ['H', [2, (_, nanos) => hourOf(nanos)]],
  ['I', [2, (_, nanos) => hourOf(nanos) % 12 || 12]],
  ['M', [2, (_, nanos) => Math.floor(nanos / 60e9) % 60]],
  ['S', [2, (_, nanos) => Math.floor(nanos / 1e9) % 60]],
  ['g', [3, (_, nanos) => Math.floor(nanos / 1e6) % 1e3]],
  ['f', [6, (_, nanos) => Math.floor(nanos / 1e3) % 1e6]],
  ['n', [9, (_, nanos) => nanos % 1e9]],
]);

const WORDS = new Map<string, DateFormat>([
  ['A', (days) => DAY_NAMES[dayOfWeek(days)]],
  ['a', (days) => DAY_NAMES[dayOfWeek(days)].slice(0, 3)],
  ['B', (days) => MONTH_NAMES[monthOf(days) - 1]],
  ['b', (days) => MONTH_NAMES[monthOf(days) - 1].slice(0, 3)],
  ['p', (_, nanos) => (hourOf(nanos) < 12 ? 'AM' : 'PM')],
  ['z', () => '+00'],
  ['Z', () => ''],
]);

/** A minus, as in `%-d`, drops the leading zeros. */
function writerFor(specifier: string): DateFormat | undefined {
  const part = NUMBERS.get(specifier.replace('-', ''));
  if (!part) return WORDS.get(specifier);
  const [digits, compute] = part;
  const width = specifier.startsWith('-') ? 0 : digits;
  return (days, nanos) => {
    const value = compute(days, nanos);
    return String(value).padStart(value < 0 ? 0 : width, '0');
  };
}

/** Compiles a format of `strftime`. */
export function dateFormat(format: string): DateFormat {
  const pieces = piecesOf(format, writerFor);
  return (days, nanos) => {
    let text = '';
    for (const piece of pieces) text += typeof piece === 'string' ? piece : piece(days, nanos);
    return text;
  };
}
