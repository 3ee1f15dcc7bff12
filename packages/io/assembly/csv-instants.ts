import { Cells, trimmedSpan } from './csv-cells';

const PLUS = 43;
const DASH = 45;
const POINT = 46;
const COLON = 58;
const DAYS_IN_MONTH = memory.data<u8>([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);
const NOT_PLAIN = i64.MIN_VALUE;

/** Too large for any part of a date if the bytes are not digits. */
function twoDigits(at: usize): u32 {
  const tens = u32(load<u8>(at)) - 48;
  const ones = u32(load<u8>(at, 1)) - 48;
  return tens <= 9 && ones <= 9 ? 10 * tens + ones : 10000;
}

function daysAt(at: usize): i64 {
  const year = 100 * inline.always(twoDigits(at)) + inline.always(twoDigits(at + 2));
  const month = inline.always(twoDigits(at + 5));
  const day = inline.always(twoDigits(at + 8));
  if (load<u8>(at, 4) != DASH || load<u8>(at, 7) != DASH) return NOT_PLAIN;
  if (year - 1 > 9998 || month - 1 > 11) return NOT_PLAIN;
  const hasLeapDay = month == 2 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  if (day - 1 >= u32(load<u8>(DAYS_IN_MONTH + month)) + u32(hasLeapDay)) return NOT_PLAIN;
  // Years that start in March have their leap day last.
  const years = year - u32(month <= 2);
  const inYear = (153 * (month > 2 ? month - 3 : month + 9) + 2) / 5 + day - 1;
  return i64(365 * years + years / 4 - years / 100 + years / 400 + inYear) - 719468;
}

/** Microseconds after midnight in UTC, from what follows a date. */
function microsAt(at: usize, end: usize): i64 {
  if (at + 9 > end || (load<u8>(at) != 32 && load<u8>(at) != 84)) return NOT_PLAIN;
  const hours = inline.always(twoDigits(at + 1));
  const minutes = inline.always(twoDigits(at + 4));
  const seconds = inline.always(twoDigits(at + 7));
  if (load<u8>(at, 3) != COLON || load<u8>(at, 6) != COLON) return NOT_PLAIN;
  if (hours > 23 || minutes > 59 || seconds > 59) return NOT_PLAIN;
  let micros = i64(3600 * hours + 60 * minutes + seconds) * 1000000;
  at += 9;
  if (at + 1 < end && load<u8>(at) == POINT && u32(load<u8>(at, 1)) - 48 <= 9) {
    for (let step: u32 = 100000; ++at < end && u32(load<u8>(at)) - 48 <= 9 && step; step /= 10)
      micros += i64(step * (u32(load<u8>(at)) - 48));
  }
  if (at == end || (at + 1 == end && load<u8>(at) == 90)) return micros;
  const sign = load<u8>(at);
  const hasMinutes = at + 6 == end && load<u8>(at, 3) == COLON;
  if ((sign != PLUS && sign != DASH) || (!hasMinutes && at + 3 != end)) return NOT_PLAIN;
  const zoneHours = inline.always(twoDigits(at + 1));
  const zoneMinutes = hasMinutes ? inline.always(twoDigits(at + 4)) : 0;
  if (zoneHours > 23 || zoneMinutes > 59) return NOT_PLAIN;
  const zone = i64(60 * zoneHours + zoneMinutes) * 60000000;
  return sign == PLUS ? micros - zone : micros + zone;
}

/** Converts ISO dates to days, or dates and timestamps (the two shapes) to microseconds. */
export function takeInstants(cells: Cells, inMicros: bool): void {
  let left: u32 = 0;
  for (let i: u32 = 0; i < cells.count; i++) {
    const row = load<u32>(cells.rows + 4 * i);
    const span = inline.always(trimmedSpan(cells, row));
    const dateEnd = usize(span) + 10;
    const end = usize(span >> 32);
    const days = dateEnd <= end ? daysAt(usize(span)) : NOT_PLAIN;
    const micros = dateEnd == end ? 0 : inMicros ? microsAt(dateEnd, end) : NOT_PLAIN;
    const value = inMicros ? days * 86400000000 + micros : days;
    if (days == NOT_PLAIN || micros == NOT_PLAIN || abs(value) >> 53) {
      store<u32>(cells.rows + 4 * left++, row);
      continue;
    }
    store<f64>(cells.values + 8 * row, f64(value));
    store<u32>(cells.witnesses + 4 * u32(dateEnd != end), row);
  }
  cells.count = left;
}
