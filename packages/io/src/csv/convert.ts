import {
  hasFraction,
  parseScalar,
  SECONDS_PER_DAY,
  TICKS_PER_SECOND,
  toWhole,
  type TypeOf,
  type Whole,
} from '@ballpark/core';
import { dateReader } from './date-format.js';
import { readCertainDate, readEitherDate, readTime, type Clock, type Moment } from './dates.js';
import type { DecimalMark } from './layout.js';
import { LONGEST_VALUE, readNumber } from './numbers.js';
import type { Plan } from './plan.js';

/** Gives the stored value of trimmed text, or `undefined` if the type has none for it. */
export type Converter = (text: string) => Whole | undefined;

const MIDNIGHT: Clock = { seconds: 0, nanos: 0 };

function ticksOf(
  days: number,
  clock: Clock,
  type: TypeOf<'time' | 'timestamp'>,
): Whole | undefined {
  const perSecond = TICKS_PER_SECOND[type.unit];
  const seconds = days * SECONDS_PER_DAY + clock.seconds;
  // The same rounding as a cast from text.
  const round = type.kind === 'time' || type.unit === 'us' ? Math.floor : Math.round;
  const part = round(clock.nanos / (1e9 / perSecond));
  if (Number.isSafeInteger((Math.abs(seconds) + 1) * perSecond)) return seconds * perSecond + part;
  const ticks = BigInt(seconds) * BigInt(perSecond) + BigInt(part);
  return BigInt.asIntN(64, ticks) === ticks ? toWhole(ticks) : undefined;
}

function instantConverter(
  type: TypeOf<'date' | 'timestamp'>,
  isMonthFirst: boolean,
  dateFormat: string | undefined,
): Converter {
  const readGiven = dateFormat === undefined ? undefined : dateReader(dateFormat);
  const read = (text: string): Moment | undefined => {
    if (readGiven) return readGiven(text) ?? readCertainDate(text);
    const either = readEitherDate(text);
    if (!either) return readCertainDate(text);
    // A date in the other order changes the plan, so its value here is never used.
    return (isMonthFirst ? either.monthFirst : undefined) ?? either.dayFirst ?? either.monthFirst;
  };
  return (text) => {
    const moment = text.length > LONGEST_VALUE ? undefined : read(text);
    if (!moment || type.kind === 'date') return moment?.days;
    return ticksOf(moment.days, moment.clock ?? MIDNIGHT, type);
  };
}

/** Without a `mark`, it is the point, and a number such as `1,234` is not guessed at. */
function numberConverter(
  type: TypeOf<'integer' | 'decimal' | 'float'>,
  mark: DecimalMark | undefined,
): Converter {
  return (text) => {
    const number = readNumber(text, mark ?? '.');
    if (!number || (!mark && text.includes(',') && readNumber(text, ','))) return undefined;
    if (type.kind === 'integer' && !number.isWhole && hasFraction(number.plain)) return undefined;
    if (type.kind === 'integer' && type.bits === 64 && type.signed) {
      const value = number.isWhole ? BigInt(number.plain) : undefined;
      if (value !== undefined && BigInt.asIntN(64, value) === value) return toWhole(value);
    }
    return parseScalar(number.plain, type) as Whole | undefined;
  };
}

export function converterFor(
  { type, mark, isMonthFirst = false }: Omit<Plan, 'doubts'>,
  dateFormat: string | undefined,
): Converter {
  switch (type.kind) {
    case 'integer':
    case 'decimal':
    case 'float':
      return numberConverter(type, mark);
    case 'date':
    case 'timestamp':
      return instantConverter(type, isMonthFirst, dateFormat);
    case 'time':
      return (text) => {
        const clock = readTime(text);
        return clock && ticksOf(0, clock, type);
      };
    default:
      return (text) => parseScalar(text, type) as Whole | undefined;
  }
}
