/** A whole number: a `bigint` only beyond ±2^53. */
export type Whole = number | bigint;

export function toWhole(value: bigint): Whole {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

// Parsed, because `10 ** n` is not always the nearest double.
const POWERS_OF_TEN = Array.from({ length: 309 }, (_, exponent) => Number(`1e${exponent}`));
/** Beyond this, a power of ten is not an exact double. */
export const MOST_EXACT_POWER = 22;

export function powerOfTen(exponent: number): number {
  return POWERS_OF_TEN[exponent] ?? Infinity;
}

/** The double nearest to a decimal's value. */
export function decimalToNumber(unscaled: Whole, scale: number): number {
  if (typeof unscaled === 'number' && scale <= MOST_EXACT_POWER) {
    return unscaled / POWERS_OF_TEN[scale];
  }
  const isWhole = typeof unscaled === 'bigint' || Number.isSafeInteger(unscaled);
  return isWhole ? Number(`${unscaled}e-${scale}`) : unscaled / powerOfTen(scale);
}

export function roundHalfAway(value: number): number {
  return value < 0 ? -Math.round(-value) : Math.round(value);
}

export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** Division by a positive number, rounded down. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return dividend % divisor < 0n ? quotient - 1n : quotient;
}

/** Division by a positive number, with halves rounded away from zero. */
export function roundDivide(dividend: bigint, divisor: bigint): bigint {
  const half = divisor / 2n;
  return (dividend < 0n ? dividend - half : dividend + half) / divisor;
}
