import {
  BOOLEAN,
  DATE,
  FLOAT64,
  INT128,
  INT64,
  isBytes,
  isInstant,
  NULL,
  sameType,
  STRING,
  type DataType,
} from '@ballpark/core';
import { Kind, TYPED } from './kinds.js';
import type { DecimalMark } from './layout.js';

export const TIMESTAMP: DataType = { kind: 'timestamp', unit: 'us' };
const TIME: DataType = { kind: 'time', unit: 'us' };

/** Something that the user is told about a column. */
export type Doubt =
  | 'guessedMark'
  | 'unknownMark'
  | 'commaAsMark'
  | 'unusualNumber'
  | 'guessedOrder'
  | 'unknownOrder'
  | 'mixedOrder'
  | 'shortYear'
  | 'trimmed';

/** How a column is read. */
export interface Plan {
  readonly type: DataType;
  readonly mark?: DecimalMark;
  /** Undefined until a date has shown the order. */
  readonly isMonthFirst?: boolean | undefined;
  readonly trims?: boolean;
  readonly doubts: readonly Doubt[];
}

const hasAll = (seen: number, kinds: number): boolean => (seen & kinds) === kinds;
const when = (condition: unknown, doubt: Doubt): Doubt[] => (condition ? [doubt] : []);

/** The column's own values come first, then the file's other columns, and then its separator. */
function markOf(seen: number): [DecimalMark, Doubt[]] {
  if (seen & Kind.needsPoint) return ['.', []];
  if (seen & Kind.needsComma) return [',', when(seen & Kind.betweenCommas, 'commaAsMark')];
  const [point, comma] = [seen & Kind.pointOrGroup, seen & Kind.commaOrGroup];
  if (!point && !comma) return ['.', []];
  const among = seen & (Kind.amongPoints | Kind.amongCommas);
  if (among === Kind.amongPoints) return ['.', when(comma, 'guessedMark')];
  if (seen & Kind.betweenCommas) return ['.', when(comma || among, 'guessedMark')];
  if (among === Kind.amongCommas) return [',', when(point, 'guessedMark')];
  if (!comma) return ['.', ['guessedMark']];
  return [',', [seen & Kind.betweenSemicolons && !point ? 'guessedMark' : 'unknownMark']];
}

function numberPlan(seen: number): Plan | undefined {
  const [mark, doubts] = markOf(seen);
  const isFloat = seen & (Kind.fraction | (mark === '.' ? Kind.pointOrGroup : Kind.commaOrGroup));
  if (hasAll(seen, Kind.needsPoint | Kind.needsComma) || (isFloat && seen & Kind.beyondDouble))
    return undefined;
  return {
    type: isFloat ? FLOAT64 : seen & Kind.beyondInt64 ? INT128 : INT64,
    mark,
    doubts: [...doubts, ...when(seen & Kind.unusualNumber, 'unusualNumber')],
  };
}

function datePlan(seen: number, type: DataType): Plan {
  const isOpen = !(seen & (Kind.dayFirst | Kind.monthFirst));
  const doubts = [
    ...when(hasAll(seen, Kind.dayFirst | Kind.monthFirst), 'mixedOrder'),
    ...when(isOpen && seen & Kind.eitherOrder, 'unknownOrder'),
    ...when(isOpen && seen & Kind.eitherOrderWithPoints, 'guessedOrder'),
    ...when(seen & Kind.shortYear, 'shortYear'),
  ];
  return { type, isMonthFirst: isOpen ? undefined : Boolean(seen & Kind.monthFirst), doubts };
}

/** Spaces around a label are padding, while those around a piece of prose may be part of it. */
function textPlan(seen: number, type: DataType): Plan {
  const trims = (seen & (Kind.padded | Kind.prose)) === Kind.padded;
  return { type, trims, doubts: when(trims, 'trimmed') };
}

function typedPlan(seen: number): Plan | undefined {
  switch (seen & (TYPED | Kind.text)) {
    case 0:
      return seen & Kind.missing ? undefined : { type: NULL, doubts: [] };
    case Kind.boolean:
      return { type: BOOLEAN, doubts: [] };
    case Kind.time:
      return { type: TIME, doubts: [] };
    case Kind.number:
      return numberPlan(seen);
    case Kind.date:
      if (hasAll(seen, Kind.dayFirst | Kind.monthFirst)) return undefined;
      return datePlan(seen, seen & Kind.clock ? TIMESTAMP : DATE);
    default:
      return undefined;
  }
}

export function planFor(seen: number, declared: DataType | undefined): Plan {
  if (!declared) return typedPlan(seen) ?? textPlan(seen, STRING);
  if (isInstant(declared)) return datePlan(seen, declared);
  return isBytes(declared) ? textPlan(0, declared) : { type: declared, doubts: [] };
}

/** Whether further kinds change how a column is read, or what must be said about it. */
export function changesPlan(seen: number, further: number, declared?: DataType): boolean {
  if ((further & ~seen) === 0) return false;
  const [old, next] = [planFor(seen, declared), planFor(seen | further, declared)];
  return (
    !sameType(old.type, next.type) ||
    old.mark !== next.mark ||
    Boolean(old.isMonthFirst) !== Boolean(next.isMonthFirst) ||
    old.trims !== next.trims ||
    next.doubts.some((doubt) => !old.doubts.includes(doubt))
  );
}
