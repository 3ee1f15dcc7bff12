import { Cells, trimmedSpan, witness } from './csv-cells';

const MINUS: u32 = 45;
const ZERO: u32 = 48;
const MOST_EXACT_POWER = 22;
const POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18, 1e19, 1e20, 1e21, 1e22,
]);

function upperHalf(value: f64): f64 {
  const scaled = value * 134217729;
  return scaled - (scaled - value);
}

/**
 * The double nearest to digits / power, for more digits than a double holds. Dekker's exact product
 * gives the remainder of a first quotient. NaN if the result is too near a tie to be sure.
 */
function divideLong(digits: u64, power: f64): f64 {
  const high = f64(digits);
  const quotient = high / power;
  const product = quotient * power;
  const q = upperHalf(quotient);
  const p = upperHalf(power);
  const error =
    q * p - product + q * (power - p) + (quotient - q) * p + (quotient - q) * (power - p);
  const correction = (high - product - error + f64(i64(digits - u64(high)))) / power;
  const result = quotient + correction * 1.000001;
  return result == quotient + correction * 0.999999 ? result : NaN;
}

/**
 * Converts numbers such as `-12.5`: to the nearest double if `scale` is negative, and otherwise to a
 * whole number of steps from `least` to `most`. The shapes are: whole, with a fraction, and with a
 * fraction that could be a group of thousands.
 */
export function takeNumbers(cells: Cells, mark: u32, scale: i32, least: f64, most: f64): void {
  let left: u32 = 0;
  for (let i: u32 = 0; i < cells.count; i++) {
    const row = load<u32>(cells.rows + 4 * i);
    const span = inline.always(trimmedSpan(cells, row));
    const end = usize(span >> 32);
    const isNegative = load<u8>(usize(span)) == MINUS;
    const start = usize(span) + usize(isNegative);
    let digits: u64 = 0;
    let point = end;
    let at = start;
    for (; at < end; at++) {
      const byte = u32(load<u8>(at));
      if (byte - ZERO <= 9) digits = 10 * digits + u64(byte - ZERO);
      else if (byte == mark && point == end) point = at;
      else break;
    }
    const whole = i32(point - start);
    const places = point == end ? 0 : i32(end - point) - 1;
    const hasZeroFirst = load<u8>(start) == ZERO;
    const isPlain =
      at == end &&
      (point == end ? whole > 0 && whole <= 15 : places > 0) &&
      whole + places - i32(hasZeroFirst) <= 19 &&
      !(hasZeroFirst && whole > 1);

    let value: f64 = NaN;
    if (isPlain && scale < 0) {
      const power = load<f64>(POWERS + 8 * places);
      value = digits >> 53 ? divideLong(digits, power) : f64(i64(digits)) / power;
      if (isNegative) value = -value;
    } else if (isPlain && places <= scale && scale <= MOST_EXACT_POWER && !(digits >> 53)) {
      const signed = isNegative ? -i64(digits) : i64(digits);
      value = f64(signed) * load<f64>(POWERS + 8 * (scale - places));
      if (value < least || value > most) value = NaN;
    }
    if (isNaN(value)) {
      store<u32>(cells.rows + 4 * left++, row);
      continue;
    }
    store<f64>(cells.values + 8 * row, value);
    const mayBeGroup = places == 3 && whole > 0 && whole <= 3 && !hasZeroFirst;
    inline.always(witness(cells, u32(places > 0) + u32(mayBeGroup), row));
  }
  cells.count = left;
}
