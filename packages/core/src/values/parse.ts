import type { Scalar } from '../columns/column.js';
import {
  rangeOf,
  scaleOf,
  SECONDS_PER_DAY,
  TICKS_PER_SECOND,
  type DataType,
  type TypeOf,
} from '../types/data-type.js';
import { daysFromCivil, daysInMonth } from './calendar.js';
import { floorDivide, roundDivide, toWhole, type Whole } from './numbers.js';
import { encodeUtf8 } from './utf8.js';

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const CLOCK = /^(\d\d?):(\d\d?)(?::(\d\d?)(?:\.(\d+))?)?$/;
const INSTANT =
  /^(\d{4,6})([-/])(\d\d?)\2(\d\d?)( \(BC\))?(?:[T ]([\d:.]+) ?(?:Z|UTC|([+-])(\d\d)(?::?(\d\d))?)?)?$/;
const BOOLEANS = new Map([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, 1] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, 0] as const),
]);
const NANOS_PER_SECOND = 1_000_000_000n;
// Far beyond any exact type, and small enough that a power of ten stays cheap.
const MOST_EXPONENT = 999;

/** `trim()` would also drop a no-break space, which SQL does not. */
function trimAscii(text: string): string {
  const isSpace = (at: number): boolean => ' \t\n\v\f\r'.includes(text[at]);
  let [start, end] = [0, text.length];
  while (start < end && isSpace(start)) start++;
  while (start < end && isSpace(end - 1)) end--;
  return text.slice(start, end);
}

/** Reads text as a value of the type, or gives `undefined` if it is not one. */
export function parseScalar(text: string, type: DataType): Scalar | undefined {
  const trimmed = trimAscii(text);
  switch (type.kind) {
    case 'string':
    case 'binary':
      return encodeUtf8(text);
    case 'boolean':
      return BOOLEANS.get(trimmed.toLowerCase());
    case 'integer':
    case 'decimal':
      return parseExact(trimmed, type);
    case 'float': {
      const value = parseFloat64(trimmed);
      return type.bits === 32 && value !== undefined ? Math.fround(value) : value;
    }
    case 'time':
      return inUnit(parseClock(trimmed), type);
    case 'timestamp':
      return inUnit(parseInstant(trimmed)?.nanos, type);
    case 'date':
      return parseInstant(trimmed)?.days;
    default:
      return undefined;
  }
}

/** Reads a number with all of its digits. */
export function parseDecimal(text: string): { unscaled: bigint; scale: number } | undefined {
  const match = NUMBER.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  if (Math.abs(Number(exponent)) > MOST_EXPONENT) return undefined;
  const scale = fraction.length - Number(exponent);
  const digits = BigInt(sign + whole + fraction);
  return scale < 0
    ? { unscaled: digits * 10n ** BigInt(-scale), scale: 0 }
    : { unscaled: digits, scale };
}

/** Whether text is a number that an integer could hold only rounded. */
export function hasFraction(text: string): boolean {
  const number = parseDecimal(text);
  return number !== undefined && number.unscaled % 10n ** BigInt(number.scale) !== 0n;
}

function parseExact(text: string, type: TypeOf<'integer' | 'decimal'>): Whole | undefined {
  const parsed = parseDecimal(text);
  if (!parsed) return undefined;
  const refined = parsed.unscaled * 10n ** BigInt(scaleOf(type));
  const value = roundDivide(refined, 10n ** BigInt(parsed.scale));
  const [least, greatest] = rangeOf(type);
  return value < least || value > greatest ? undefined : toWhole(value);
}

function parseFloat64(text: string): number | undefined {
  if (NUMBER.test(text)) return Number(text);
  if (/^[+-]?nan$/i.test(text)) return NaN;
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return undefined;
}

function inUnit(
  nanos: bigint | undefined,
  { kind, unit }: TypeOf<'time' | 'timestamp'>,
): Whole | undefined {
  if (nanos === undefined) return undefined;
  // As in DuckDB, digits after the microseconds are dropped, but coarser timestamps are rounded.
  const divide = kind === 'time' || unit === 'us' ? floorDivide : roundDivide;
  const ticks = divide(nanos, NANOS_PER_SECOND / BigInt(TICKS_PER_SECOND[unit]));
  return BigInt.asIntN(64, ticks) === ticks ? toWhole(ticks) : undefined;
}

function parseClock(text: string): bigint | undefined {
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  const [hours, minutes, seconds] = match.slice(1, 4).map((part) => Number(part ?? 0));
  if (hours > 23 || minutes > 59 || seconds > 59) return undefined;
  const nanos = BigInt((match[4] ?? '').padEnd(9, '0').slice(0, 9));
  return BigInt(hours * 3600 + minutes * 60 + seconds) * NANOS_PER_SECOND + nanos;
}

/** The day as it is written, and the instant in UTC. */
function parseInstant(text: string): { days: number; nanos: bigint } | undefined {
  const match = INSTANT.exec(text);
  if (!match) return undefined;
  const [written, , month, day] = match.slice(1, 5).map(Number);
  const year = match[5] ? 1 - written : written;
  if (month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return undefined;
  const [clock = '0:0', sign, zoneHours = '0', zoneMinutes = '0'] = match.slice(6);
  const isEndOfDay = /^24:00(:00(\.0+)?)?$/.test(clock);
  const sinceMidnight = isEndOfDay ? BigInt(SECONDS_PER_DAY) * NANOS_PER_SECOND : parseClock(clock);
  if (sinceMidnight === undefined) return undefined;
  const days = daysFromCivil(year, month, day);
  const zone = (Number(zoneHours) * 3600 + Number(zoneMinutes) * 60) * (sign === '-' ? -1 : 1);
  return { days, nanos: BigInt(days * SECONDS_PER_DAY - zone) * NANOS_PER_SECOND + sinceMidnight };
}
