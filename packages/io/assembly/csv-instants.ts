import { Cells, trimmedSpan, witness } from './csv-cells';

const SPACE = 32;
const PLUS = 43;
const DASH = 45;
const POINT = 46;
const COLON = 58;
const LETTER_T = 84;
const LETTER_Z = 90;
const LETTER_M = 109;
const LETTER_Y = 121;
const DAYS_IN_MONTH = memory.data<u8>([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);
const NOT_PLAIN = i64.MIN_VALUE;

function digitAt(at: usize): u32 {
  return u32(load<u8>(at)) - 48;
}

/** Too large for any part of a date if the bytes are not digits. */
function twoDigits(at: usize): u32 {
  const tens = digitAt(at);
  const ones = digitAt(at + 1);
  return tens <= 9 && ones <= 9 ? 10 * tens + ones : 10000;
}

/** Of a part that has one digit or two. */
function partLength(at: usize): u32 {
  return digitAt(at + 1) <= 9 ? 2 : 1;
}

function partAt(at: usize): u32 {
  return partLength(at) == 2 ? twoDigits(at) : digitAt(at);
}

function daysOf(yearAt: usize, month: u32, day: u32): i64 {
  const year = 100 * inline.always(twoDigits(yearAt)) + inline.always(twoDigits(yearAt + 2));
  if (year - 1 > 9998 || month - 1 > 11) return NOT_PLAIN;
  const hasLeapDay = month == 2 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  if (day - 1 >= u32(load<u8>(DAYS_IN_MONTH + month)) + u32(hasLeapDay)) return NOT_PLAIN;
  // Years that start in March have their leap day last.
  const years = year - u32(month <= 2);
  const inYear = (153 * (month > 2 ? month - 3 : month + 9) + 2) / 5 + day - 1;
  return i64(365 * years + years / 4 - years / 100 + years / 400 + inYear) - 719468;
}

function zoneMicros(at: usize, end: usize): i64 {
  if (at + 1 == end && load<u8>(at) == LETTER_Z) return 0;
  const sign = load<u8>(at);
  const hasMinutes = at + 6 == end && load<u8>(at, 3) == COLON;
  if ((sign != PLUS && sign != DASH) || (!hasMinutes && at + 3 != end)) return NOT_PLAIN;
  const hours = twoDigits(at + 1);
  const minutes = hasMinutes ? twoDigits(at + 4) : 0;
  if (hours > 23 || minutes > 59) return NOT_PLAIN;
  return i64(60 * hours + minutes) * (sign == PLUS ? 60000000 : -60000000);
}

/** Microseconds after midnight in UTC, from what follows a date. */
function microsAt(at: usize, end: usize): i64 {
  if (load<u8>(at) != SPACE && load<u8>(at) != LETTER_T) return NOT_PLAIN;
  const hours = inline.always(partAt(at + 1));
  at += 1 + partLength(at + 1);
  const minutes = inline.always(twoDigits(at + 1));
  const hasSeconds = at + 3 < end && load<u8>(at, 3) == COLON;
  const seconds = hasSeconds ? inline.always(twoDigits(at + 4)) : 0;
  if (load<u8>(at) != COLON || hours > 23 || minutes > 59 || seconds > 59) return NOT_PLAIN;
  let micros = i64(3600 * hours + 60 * minutes + seconds) * 1000000;
  at += hasSeconds ? 6 : 3;
  if (hasSeconds && at + 1 < end && load<u8>(at) == POINT && digitAt(at + 1) <= 9) {
    for (let step: u32 = 100000; ++at < end && digitAt(at) <= 9 && step; step /= 10)
      micros += i64(step * digitAt(at));
  }
  const zone = at == end ? 0 : zoneMicros(at, end);
  return zone == NOT_PLAIN ? zone : micros - zone;
}

/**
 * Converts dates to days, or dates and timestamps to microseconds. `gap` lies between the parts of a
 * date, and `first` is the letter of the first part: y, d or m. The shapes tell whether there is a
 * time, and whether the other order of day and month gives no date, the same or another.
 */
export function takeInstants(cells: Cells, inMicros: bool, first: u32, gap: u32): void {
  let left: u32 = 0;
  for (let i: u32 = 0; i < cells.count; i++) {
    const row = load<u32>(cells.rows + 4 * i);
    const span = inline.always(trimmedSpan(cells, row));
    const start = usize(span);
    const end = usize(span >> 32);
    const isYearFirst = first == LETTER_Y;
    const second = start + 1 + (isYearFirst ? 4 : partLength(start));
    const third = second + 1 + partLength(second);
    const dateEnd = third + (isYearFirst ? partLength(third) : 4);

    let days = NOT_PLAIN;
    let order: u32 = 0;
    if (dateEnd <= end && load<u8>(second - 1) == gap && load<u8>(third - 1) == gap) {
      const middle = inline.always(partAt(second));
      const other = inline.always(partAt(isYearFirst ? third : start));
      if (!isYearFirst && max(middle, other) <= 12) order = middle == other ? 1 : 2;
      const year = isYearFirst ? start : third;
      days = first == LETTER_M ? daysOf(year, other, middle) : daysOf(year, middle, other);
    }
    const micros = dateEnd >= end ? 0 : inMicros ? microsAt(dateEnd, end) : NOT_PLAIN;
    const value = inMicros ? days * 86400000000 + micros : days;
    if (days == NOT_PLAIN || micros == NOT_PLAIN || abs(value) >> 53) {
      store<u32>(cells.rows + 4 * left++, row);
      continue;
    }
    store<f64>(cells.values + 8 * row, f64(value));
    inline.always(witness(cells, 2 * order + u32(dateEnd != end), row));
  }
  cells.count = left;
}
