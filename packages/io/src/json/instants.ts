import {
  daysFromCivil,
  daysInMonth,
  powerOfTen,
  SECONDS_PER_DAY,
  TICKS_PER_SECOND,
  toWhole,
  type TimeUnit,
  type Whole,
} from '@ballpark/core';
import { Kind } from './kinds.js';
import { stringAt } from './strings.js';
import { Byte, isDigit, Token, type Span } from './tokens.js';

const DATE_LENGTH = 'YYYY-MM-DD'.length;
const CLOCK_LENGTH = 'hh:mm:ss'.length;
const NANO_DIGITS = 9;

/** Negative unless there are two digits, of a number up to `most`. */
function pairAt(bytes: Uint8Array, at: number, most: number): number {
  if (!isDigit(bytes[at]) || !isDigit(bytes[at + 1])) return -1;
  const value = (bytes[at] - Byte.Zero) * 10 + bytes[at + 1] - Byte.Zero;
  return value <= most ? value : -1;
}

/** The seconds east of UTC, for nothing, `Z`, `+hh`, `+hhmm` or `+hh:mm`. */
function zoneAt(bytes: Uint8Array, at: number, end: number): number | undefined {
  const length = end - at;
  if (length === 0 || (length === 1 && bytes[at] === Byte.UpperZ)) return 0;
  const sign = bytes[at] === Byte.Plus ? 1 : bytes[at] === Byte.Minus ? -1 : 0;
  const hasMinutes = length === 5 || (length === 6 && bytes[at + 3] === Byte.Colon);
  if (sign === 0 || (length !== 3 && !hasMinutes)) return undefined;
  const hours = pairAt(bytes, at + 1, 23);
  const minutes = hasMinutes ? pairAt(bytes, end - 2, 59) : 0;
  return hours < 0 || minutes < 0 ? undefined : sign * (hours * 3600 + minutes * 60);
}

/** Reads ISO 8601 dates, timestamps and times, and holds the last one so as to allocate nothing. */
export class InstantReader {
  private seconds = 0;
  private nanos = 0;

  /** Gives the kinds of a string. */
  read(bytes: Uint8Array, { token, start, end }: Span): number {
    if (token === Token.String) return this.readText(bytes, start + 1, end - 1);
    const text = stringAt(bytes, start, end);
    return this.readText(text, 0, text.length);
  }

  days(): number {
    return (this.seconds / SECONDS_PER_DAY) | 0;
  }

  /** For a unit that is fine enough. */
  ticks(unit: TimeUnit): Whole {
    const perSecond = TICKS_PER_SECOND[unit];
    const [whole, part] = [this.seconds * perSecond, this.nanos / (1e9 / perSecond)];
    if (Math.abs(whole) + part <= Number.MAX_SAFE_INTEGER) return whole + part;
    return toWhole(BigInt(this.seconds) * BigInt(perSecond) + BigInt(part));
  }

  private readText(bytes: Uint8Array, start: number, end: number): number {
    if (end - start >= DATE_LENGTH && bytes[start + 4] === Byte.Minus) {
      return this.readInstant(bytes, start, end);
    }
    return this.readClock(bytes, start, end) === end && this.nanos % 1000 === 0
      ? Kind.Time
      : Kind.Text;
  }

  private readInstant(bytes: Uint8Array, start: number, end: number): number {
    const century = pairAt(bytes, start, 99);
    const years = pairAt(bytes, start + 2, 99);
    const month = pairAt(bytes, start + 5, 12);
    const day = pairAt(bytes, start + 8, 31);
    const year = century * 100 + years;
    if (century < 0 || years < 0 || month < 1 || day < 1) return Kind.Text;
    if (bytes[start + 7] !== Byte.Minus || day > daysInMonth(year, month)) return Kind.Text;
    const midnight = daysFromCivil(year, month, day) * SECONDS_PER_DAY;
    const reach = year < 1678 || year > 2261 ? Kind.BeyondNanoseconds : 0;
    const at = start + DATE_LENGTH;
    if (at === end) {
      this.seconds = midnight;
      this.nanos = 0;
      return Kind.Date | reach;
    }
    if (bytes[at] !== Byte.UpperT && bytes[at] !== Byte.Space) return Kind.Text;
    const clockEnd = this.readClock(bytes, at + 1, end);
    const zone = clockEnd < 0 ? undefined : zoneAt(bytes, clockEnd, end);
    if (zone === undefined) return Kind.Text;
    this.seconds += midnight - zone;
    return Kind.Timestamp | reach | (this.nanos % 1000 === 0 ? 0 : Kind.Nanoseconds);
  }

  /** Gives where the clock ends, or -1 if there is none. */
  private readClock(bytes: Uint8Array, start: number, end: number): number {
    let at = start + CLOCK_LENGTH;
    if (at > end || bytes[start + 2] !== Byte.Colon || bytes[start + 5] !== Byte.Colon) return -1;
    const hours = pairAt(bytes, start, 23);
    const minutes = pairAt(bytes, start + 3, 59);
    const seconds = pairAt(bytes, start + 6, 59);
    if (hours < 0 || minutes < 0 || seconds < 0) return -1;
    this.seconds = hours * 3600 + minutes * 60 + seconds;
    this.nanos = 0;
    if (at === end || bytes[at] !== Byte.Point) return at;
    const first = ++at;
    let fraction = 0;
    while (at < end && isDigit(bytes[at])) fraction = fraction * 10 + bytes[at++] - Byte.Zero;
    if (at === first || at - first > NANO_DIGITS) return -1;
    this.nanos = fraction * powerOfTen(NANO_DIGITS - (at - first));
    return at;
  }
}
