import { dateReader } from './date-format.js';
import { readCertainDate, readEitherDate, readTime, type Moment } from './dates.js';
import type { DecimalMark } from './layout.js';
import { LONGEST_VALUE, readNumber, type WrittenNumber } from './numbers.js';

/** What can be seen in a column, as bits. Its type and reading follow from their union alone. */
export const Kind = {
  text: 1 << 0,
  /** Digits that are not a quantity, such as `00731`. It goes with `text`. */
  code: 1 << 1,
  /** Such as `$12` or `2021-02-30`. It goes with `text`. */
  nearMiss: 1 << 2,
  /** Such as `n/a`. */
  missing: 1 << 3,
  boolean: 1 << 4,
  time: 1 << 5,

  number: 1 << 6,
  fraction: 1 << 7,
  beyondDouble: 1 << 8,
  beyondInt64: 1 << 9,
  needsPoint: 1 << 10,
  needsComma: 1 << 11,
  /** `1.234` and `1,234`, which are numbers with either mark. */
  pointOrGroup: 1 << 12,
  commaOrGroup: 1 << 13,
  unusualNumber: 1 << 14,

  date: 1 << 15,
  clock: 1 << 16,
  dayFirst: 1 << 17,
  monthFirst: 1 << 18,
  eitherOrder: 1 << 19,
  eitherOrderWithPoints: 1 << 20,
  shortYear: 1 << 21,

  padded: 1 << 22,
  prose: 1 << 23,

  // These describe the file that the column is in.
  amongPoints: 1 << 24,
  amongCommas: 1 << 25,
  betweenCommas: 1 << 26,
  betweenSemicolons: 1 << 27,
} as const;

export const TYPED = Kind.boolean | Kind.time | Kind.number | Kind.date;

const MISSING =
  /^(?:#?n\/?a|n\.a\.|<na>|nat|null|\(null\)|nil|none|\\N|[-–—?.]|--|\.\.|#(?:div\/0!|value!|ref!|name\?|num!|null!))$/i;
const BOOLEAN = /^(?:true|false)$/i;
// A plus before many digits starts a telephone number.
const CODE = /^(?:[+-]?0\d+(?:[.,]\d+)?|\+\d{8,})$/;
const NEAR_MISS =
  /^(?:[-(]?[$€£¥] ?-?\d[\d.,]*\)?|-?\d[\d.,]*(?:\s?[%$€£¥]|\s[a-z]{1,3})|\d{1,4}([-/])\d\d?\1\d{2,4})$/i;

function sizeOf(plain: string): number | undefined {
  if (plain.length <= 15) return 0;
  const value = BigInt(plain);
  if (BigInt.asIntN(128, value) !== value) return undefined;
  const rounding = BigInt(Number(value)) === value ? 0 : Kind.beyondDouble;
  return rounding | (BigInt.asIntN(64, value) === value ? 0 : Kind.beyondInt64);
}

function kindsOfNumber({ plain, isWhole, isUnusual }: WrittenNumber, marks: number): number {
  const isTooLarge = !isWhole && /\d/.test(plain) && !Number.isFinite(Number(plain));
  const size = isWhole ? sizeOf(plain) : Kind.fraction;
  if (size === undefined || isTooLarge) return Kind.text | Kind.code;
  return Kind.number | size | marks | (isUnusual ? Kind.unusualNumber : 0);
}

function numberKinds(text: string, mark: DecimalMark | undefined): number | undefined {
  const withPoint = mark === ',' ? undefined : readNumber(text, '.');
  const hasMark = text.includes('.') || text.includes(',');
  if (withPoint && !hasMark) return kindsOfNumber(withPoint, 0);
  const withComma = mark === '.' ? undefined : readNumber(text, ',');
  if (withPoint && withComma) {
    const either = text.includes('.') ? Kind.pointOrGroup : Kind.commaOrGroup;
    return kindsOfNumber(withPoint.isWhole ? withPoint : withComma, either);
  }
  if (withPoint) return kindsOfNumber(withPoint, Kind.needsPoint);
  return withComma && kindsOfNumber(withComma, hasMark ? Kind.needsComma : 0);
}

function kindsOfMoment({ clock, hasShortYear }: Moment): number {
  return Kind.date | (clock ? Kind.clock : 0) | (hasShortYear ? Kind.shortYear : 0);
}

function eitherDateKinds(text: string): number | undefined {
  const { dayFirst, monthFirst } = readEitherDate(text) ?? {};
  if (!dayFirst) return monthFirst && kindsOfMoment(monthFirst) | Kind.monthFirst;
  if (!monthFirst) return kindsOfMoment(dayFirst) | Kind.dayFirst;
  const either = /^\d+\./.test(text) ? Kind.eitherOrderWithPoints : Kind.eitherOrder;
  return kindsOfMoment(dayFirst) | (dayFirst.days === monthFirst.days ? 0 : either);
}

export interface Spelling {
  readonly decimalMark?: DecimalMark | undefined;
  readonly nullValues?: readonly string[] | undefined;
}

/** Tells the kinds of a trimmed value. A null has none. */
export function classifier(
  { decimalMark, nullValues }: Spelling,
  dateFormat?: string,
): (text: string) => number {
  const readDate = dateFormat === undefined ? undefined : dateReader(dateFormat);
  return (text) => {
    if (text === '' || nullValues?.includes(text)) return 0;
    if (text.length > LONGEST_VALUE) return Kind.text;
    if (!/\d/.test(text)) {
      if (BOOLEAN.test(text)) return Kind.boolean;
      if (!nullValues && MISSING.test(text)) return Kind.missing;
      return numberKinds(text, decimalMark) ?? Kind.text;
    }
    if (CODE.test(text)) return Kind.text | Kind.code;
    const number = numberKinds(text, decimalMark);
    if (number) return number;
    const given = readDate?.(text);
    if (given) return kindsOfMoment(given) & ~Kind.shortYear;
    const certain = readCertainDate(text);
    if (certain) return kindsOfMoment(certain);
    if (readTime(text)) return Kind.time;
    if (!nullValues && MISSING.test(text)) return Kind.missing;
    const date = eitherDateKinds(text);
    if (date && !readDate) return date;
    return Kind.text | (date || NEAR_MISS.test(text) ? Kind.nearMiss : 0);
  };
}
