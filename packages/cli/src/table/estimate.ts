import { powerOfTen, type Interval } from '@ballpark/core';

/** An estimate as it is shown: a value, and how far off that may be. */
export interface ShownEstimate {
  readonly text: string;
  readonly margin: string;
}

export const UNKNOWN_MARGIN = '± ?';

const SUFFIXES = ['', 'k', 'M', 'B', 'T'];
const DIGITS_WITHOUT_INTERVAL = 4;
const MARGIN_DIGITS = 2;
const MOST_DIGITS = 15;
const MOST_PLACES = 8;
const FINEST_FLOAT_PLACE = -308;
// Sides that differ by more than this factor are shown apart.
const MOST_LOPSIDED = 1.5;

// The last bits of a float must not cost a whole step.
const NOISE = 1e-6;
const roundUp = (steps: number): number => Math.ceil(steps - NOISE);
const roundDown = (steps: number): number => Math.floor(steps + NOISE);

/** The power of ten of the first digit. */
function magnitudeOf(value: number): number {
  return value === 0 ? 0 : Math.floor(Math.log10(Math.abs(value)));
}

/** Rounds to a multiple of 10^place. */
function roundedAt(place: number, value: number, round: (steps: number) => number): number {
  const unit = powerOfTen(Math.abs(place));
  return place < 0 ? round(value * unit) / unit : round(value / unit) * unit;
}

/** Writes the digits down to 10^place. From `suffixFrom` on, trailing zeros give way to a suffix. */
function digitsText(value: number, place: number, suffixFrom: number): string {
  const magnitude = magnitudeOf(value);
  const thousands = Math.floor(magnitude / 3);
  if (thousands >= SUFFIXES.length || place < -MOST_PLACES) {
    return value === 0 ? '0' : value.toExponential(Math.max(0, magnitude - place));
  }
  if (Math.abs(value) < suffixFrom || place < 2) return value.toFixed(Math.max(0, -place));
  const places = Math.max(0, 3 * thousands - place);
  return (value / 1000 ** thousands).toFixed(places) + SUFFIXES[thousands];
}

function valueText(value: number, place: number, round = Math.round): string {
  return digitsText(roundedAt(place, value, round), place, 1e6);
}

function marginText(margin: number, place: number): string {
  const rounded = roundedAt(place, margin, roundUp);
  return rounded > 0 ? digitsText(rounded, place, 1e4) : '0';
}

/** The place of the last of so many digits, but none finer than the column's type has. */
function lastPlace(value: number, digits: number, finestPlace: number): number {
  return Math.max(finestPlace, FINEST_FLOAT_PLACE, magnitudeOf(value) - digits + 1);
}

function twoSided(value: number, [low, high]: Interval, finestPlace: number): ShownEstimate {
  const widest = Math.max(high - value, value - low);
  const place = lastPlace(widest, MARGIN_DIGITS, lastPlace(value, MOST_DIGITS, finestPlace));
  // Measured from the value as it is shown, so that what is shown holds the whole interval.
  const shown = roundedAt(place, value, Math.round);
  const [below, above] = [shown - low, high - shown];
  const isLopsided = widest > MOST_LOPSIDED * Math.min(high - value, value - low) + 10 ** place;
  const margin = isLopsided
    ? `+${marginText(above, place)} -${marginText(below, place)}`
    : `± ${marginText(Math.max(below, above), place)}`;
  return { text: valueText(value, place), margin };
}

/**
 * Shows a number with only the digits that its interval supports.
 *
 * @param exactText The value with all of its digits.
 * @param finestPlace The power of ten of the type's smallest step: 0 for an integer, -2 for cents.
 */
export function shownEstimate(
  exactText: string,
  interval: Interval | null | undefined,
  finestPlace: number,
): ShownEstimate {
  const value = Number(exactText);
  if (!Number.isFinite(value)) return { text: exactText, margin: UNKNOWN_MARGIN };
  const [low, high] = interval ?? [-Infinity, Infinity];
  if (low === value && high === value) return { text: exactText, margin: '± 0' };
  if (Number.isFinite(high - low)) return twoSided(value, [low, high], finestPlace);
  if (low === value) return { text: exactText, margin: 'or more' };
  if (high === value) return { text: exactText, margin: 'or less' };

  const rough = (number: number, round?: (steps: number) => number): string =>
    valueText(number, lastPlace(number, DIGITS_WITHOUT_INTERVAL, finestPlace), round);
  const text = rough(value);
  if (Number.isFinite(low)) return { text, margin: `(≥ ${rough(low, roundDown)})` };
  if (Number.isFinite(high)) return { text, margin: `(≤ ${rough(high, roundUp)})` };
  return { text, margin: UNKNOWN_MARGIN };
}
