import { SECONDS_PER_DAY, toWhole, type Whole } from '@ballpark/core';
import { DAY_NAMES, makeDate, makeTime, MONTH_NAMES } from './civil-time.js';
import { piecesOf } from './date-specifiers.js';

/** Reads text as microseconds since 1970, or gives `undefined` if it does not fit the format. */
export type DateReader = (text: string) => Whole | undefined;

const DEFAULTS = {
  ...{ year: 1900, month: 1, day: 1, dayOfYear: 1, weekday: 0 },
  ...{ hour: 0, minute: 0, second: 0, fraction: 0, half: -1, zoneMinutes: 0 },
};

type Parts = typeof DEFAULTS;

/** What one piece of a format matches, and what that says. A value of NaN refuses the text. */
interface Field {
  readonly pattern: RegExp;
  readonly part?: keyof Parts;
  readonly read?: (text: string) => number;
}

function digits(part: keyof Parts, most: number, read: (text: string) => number = Number): Field {
  return { pattern: new RegExp(`\\d{1,${most}}`, 'y'), part, read };
}

function within(least: number, most: number): (text: string) => number {
  return (text) => (Number(text) >= least && Number(text) <= most ? Number(text) : NaN);
}

function fraction(most: number): Field {
  return digits('fraction', most, (text) => Number(`0.${text}`));
}

/** One of some names, which counts as its position from 1. */
function oneOf(part: keyof Parts, names: readonly string[], letters?: number): Field {
  const known = names.map((name) => name.slice(0, letters).toLowerCase());
  const pattern = new RegExp(known.join('|'), 'iy');
  return { pattern, part, read: (text) => known.indexOf(text.toLowerCase()) + 1 };
}

function zoneMinutesOf(text: string): number {
  const minutes = Number(text.slice(1, 3)) * 60 + Number(text.slice(3).replace(':', ''));
  return text.startsWith('-') ? -minutes : minutes;
}

const FIELDS: Readonly<Record<string, () => Field>> = {
  Y: () => digits('year', 4),
  y: () => digits('year', 2, (text) => Number(text) + (Number(text) < 69 ? 2000 : 1900)),
  m: () => digits('month', 2),
  B: () => oneOf('month', MONTH_NAMES),
  b: () => oneOf('month', MONTH_NAMES, 3),
  d: () => digits('day', 2),
  j: () => digits('dayOfYear', 3, within(1, 366)),
  A: () => oneOf('weekday', DAY_NAMES),
  a: () => oneOf('weekday', DAY_NAMES, 3),
  H: () => digits('hour', 2),
  I: () => digits('hour', 2, within(1, 12)),
  p: () => oneOf('half', ['AM', 'PM']),
  M: () => digits('minute', 2),
  S: () => digits('second', 2, within(0, 59)),
  g: () => fraction(3),
  f: () => fraction(6),
  z: () => ({ pattern: /[+-]\d\d(:?\d\d)?/y, part: 'zoneMinutes', read: zoneMinutesOf }),
  Z: () => ({ pattern: /UTC|GMT/iy }),
};

/** A run of spaces matches any run of spaces. */
function plainField(text: string): Field {
  const escaped = text.replace(/[^\w\s]/g, '\\$&');
  return { pattern: new RegExp(escaped.replace(/\s+/g, '\\s+'), 'y') };
}

function partsIn(text: string, fields: readonly Field[]): Parts | undefined {
  const parts = { ...DEFAULTS };
  let at = 0;
  for (const { pattern, part, read } of fields) {
    pattern.lastIndex = at;
    const found = pattern.exec(text)?.[0];
    if (found === undefined) return undefined;
    if (part && read) parts[part] = read(found);
    at += found.length;
  }
  return at === text.length ? parts : undefined;
}

function microsOf(parts: Parts): Whole | undefined {
  const { half, hour } = parts;
  if (half > 0 && hour > 12) return undefined;
  const day = makeDate(parts.year, parts.month, parts.day);
  const hours = half > 0 ? (hour % 12) + (half - 1) * 12 : hour;
  const time = makeTime(hours, parts.minute, parts.second + parts.fraction);
  if (day === undefined || time === undefined || Number.isNaN(parts.dayOfYear)) return undefined;
  const seconds = (day + parts.dayOfYear - 1) * SECONDS_PER_DAY - parts.zoneMinutes * 60;
  return toWhole(BigInt(seconds) * 1_000_000n + BigInt(time));
}

/** Compiles a format of `strptime`. */
export function dateReader(format: string): DateReader {
  const pieces = piecesOf(format.trim(), (specifier) => FIELDS[specifier.replace('-', '')]?.());
  const fields = pieces.map((piece) => (typeof piece === 'string' ? plainField(piece) : piece));
  return (text) => {
    const parts = partsIn(text.trim(), fields);
    return parts && microsOf(parts);
  };
}
