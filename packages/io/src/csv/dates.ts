import { daysFromCivil, daysInMonth, SECONDS_PER_DAY } from '@ballpark/core';

/** A time of day. The zone may take the seconds out of the day. */
export interface Clock {
  readonly seconds: number;
  readonly nanos: number;
}

export interface Moment {
  /** The day as it is written. */
  readonly days: number;
  readonly clock: Clock | undefined;
  readonly hasShortYear: boolean;
}

/** The parts of a date and time as they are written, by the names of a pattern's groups. */
export type Parts = Readonly<Partial<Record<string, string>>>;

const MONTHS = [
  ...['january', 'february', 'march', 'april', 'may', 'june', 'july'],
  ...['august', 'september', 'october', 'november', 'december'],
];
const MONTH_BY_NAME = new Map([
  ...MONTHS.flatMap((name, i) => [[name, i + 1] as const, [name.slice(0, 3), i + 1] as const]),
  ['sept', 9],
]);
/** As in POSIX, 68 is 2068 and 69 is 1969. */
const PIVOT_YEAR = 69;

export const ZONE = '(?<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\\d\\d(?::?\\d\\d)?)';
export const WEEKDAY = '(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}';
const TIME =
  '(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?)?(?:\\s?(?<half>[ap])\\.?m\\.?)?';
export const ANY_TIME = `(?:(?:T|,? +)${TIME}(?: ?${ZONE})?)?`;

const spelling = (date: string): RegExp => new RegExp(`^${date}${ANY_TIME}$`, 'i');
const NAME = '(?<month>[a-z]{3,9})\\.?';
const DAY = '(?<day>\\d\\d?)(?:st|nd|rd|th)?';
const CERTAIN_SPELLINGS = [
  spelling('(?<year>\\d{4})(?<gap>[-/.])(?<month>\\d\\d?)\\k<gap>(?<day>\\d\\d?)'),
  spelling(`(?:${WEEKDAY},? )?${NAME} +${DAY},? (?<year>\\d{4})`),
  spelling(`(?:${WEEKDAY},? )?${DAY}\\.?[-/ ]${NAME},?[-/ ](?<year>\\d{4}|\\d\\d)`),
  spelling(`(?<year>\\d{4})[-/ ]${NAME}[-/ ]${DAY}`),
];
// A short year is not taken after a dash or a lone digit and a point: `1.2.10` is a version.
const YEAR_LAST = spelling(
  '(?=\\d+/|\\d\\d\\.\\d\\d\\.|\\d+.\\d+.\\d{4})(?<day>\\d\\d?)(?<gap>[-/.])(?<month>\\d\\d?)\\k<gap>(?<year>\\d{4}|\\d\\d)',
);
const TIME_ALONE = new RegExp(`^${TIME}$`, 'i');

function zoneSeconds(zone = ''): number | undefined {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  if (Number(hours) > 23 || Number(minutes) > 59) return undefined;
  return (Number(hours) * 3600 + Number(minutes) * 60) * (sign === '-' ? -1 : 1);
}

function clockOf({ hour, minute, second, fraction, half, zone }: Parts): Clock | undefined {
  const [written, minutes, seconds] = [Number(hour), Number(minute ?? 0), Number(second ?? 0)];
  const hours = half ? (written % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : written;
  const elapsed = hours * 3600 + minutes * 60 + seconds;
  const nanos = fraction ? Number(fraction.slice(0, 9).padEnd(9, '0')) : 0;
  const offset = zone ? zoneSeconds(zone) : 0;
  if ((half && written > 12) || minutes > 59 || seconds > 59 || offset === undefined)
    return undefined;
  return elapsed + nanos / 1e9 > SECONDS_PER_DAY ? undefined : { seconds: elapsed - offset, nanos };
}

export function momentOf(parts: Parts): Moment | undefined {
  const { year: digits = '1900', month: name = '1', day: written = '1' } = parts;
  const hasShortYear = digits.length === 2;
  const century = Number(digits) < PIVOT_YEAR ? 2000 : 1900;
  const year = Number(digits) + (hasShortYear ? century : 0);
  const [month, day] = [MONTH_BY_NAME.get(name.toLowerCase()) ?? Number(name), Number(written)];
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month))) return undefined;
  const clock = parts.hour === undefined ? undefined : clockOf(parts);
  if (parts.hour !== undefined && !clock) return undefined;
  return { days: daysFromCivil(year, month, day), clock, hasShortYear };
}

export function readTime(text: string): Clock | undefined {
  const parts = TIME_ALONE.exec(text)?.groups;
  const clock = parts && clockOf(parts);
  return clock && clock.seconds < SECONDS_PER_DAY ? clock : undefined;
}

/** A date whose year comes first or whose month has a name. */
export function readCertainDate(text: string): Moment | undefined {
  for (const pattern of CERTAIN_SPELLINGS) {
    const parts = pattern.exec(text)?.groups;
    if (parts) return momentOf(parts);
  }
  return undefined;
}

/** A date of three numbers with the year last, both ways. */
export function readEitherDate(
  text: string,
): Record<'dayFirst' | 'monthFirst', Moment | undefined> | undefined {
  const parts = YEAR_LAST.exec(text)?.groups;
  if (!parts) return undefined;
  const swapped = { ...parts, day: parts.month, month: parts.day };
  return { dayFirst: momentOf(parts), monthFirst: momentOf(swapped) };
}
