// The proleptic Gregorian calendar over days since 1970-01-01, without `Date` objects.

const MEAN_YEAR = 365.2425;
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const LEAP_DAYS_BEFORE_1970 = 477;

function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

function firstDayOfYear(year: number): number {
  const past = year - 1;
  const leapDays = Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  return (year - 1970) * 365 + leapDays - LEAP_DAYS_BEFORE_1970;
}

function daysBeforeMonth(year: number, month: number): number {
  return DAYS_BEFORE_MONTH[month - 1] + (month > 2 && isLeapYear(year) ? 1 : 0);
}

export function daysInMonth(year: number, month: number): number {
  return daysBeforeMonth(year, month + 1) - daysBeforeMonth(year, month);
}

export function daysFromCivil(year: number, month: number, day: number): number {
  return firstDayOfYear(year) + daysBeforeMonth(year, month) + day - 1;
}

export function yearOf(days: number): number {
  const guess = 1970 + Math.floor(days / MEAN_YEAR);
  if (days < firstDayOfYear(guess)) return guess - 1;
  return days < firstDayOfYear(guess + 1) ? guess : guess + 1;
}

export function dayOfYear(days: number): number {
  return days - firstDayOfYear(yearOf(days)) + 1;
}

export function monthOf(days: number): number {
  const year = yearOf(days);
  const elapsed = days - firstDayOfYear(year);
  const earliest = (elapsed >> 5) + 1;
  return elapsed < daysBeforeMonth(year, earliest + 1) ? earliest : earliest + 1;
}

export function dayOfMonth(days: number): number {
  return days - daysFromCivil(yearOf(days), monthOf(days), 1) + 1;
}

/** 0 for Sunday. */
export function dayOfWeek(days: number): number {
  return (((days + 4) % 7) + 7) % 7;
}

export function mondayOf(days: number): number {
  return days - dayOfWeek(days - 1);
}

/** A week belongs to the year that holds its Thursday. */
export function isoWeekOf(days: number): number {
  return Math.ceil(dayOfYear(mondayOf(days) + 3) / 7);
}

/** Months since January of the year 0. */
export function monthIndexOf(days: number): number {
  return yearOf(days) * 12 + monthOf(days) - 1;
}

export function firstDayOfMonthIndex(index: number): number {
  const year = Math.floor(index / 12);
  return daysFromCivil(year, index - year * 12 + 1, 1);
}

/** The day of the month stays, or becomes the last of a shorter month. */
export function addMonths(days: number, months: number): number {
  const index = monthIndexOf(days) + months;
  const last = firstDayOfMonthIndex(index + 1) - 1;
  return Math.min(firstDayOfMonthIndex(index) + dayOfMonth(days) - 1, last);
}
