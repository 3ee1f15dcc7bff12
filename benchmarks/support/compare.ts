import { inspect, isDeepStrictEqual, types } from 'node:util';
import type { Row } from './duckdb.js';

// Sums of floats depend on the order of their terms.
const FLOAT_TOLERANCE = 1e-9;

function isClose(a: number, b: number, isInexact: boolean): boolean {
  if (a === b || (Number.isNaN(a) && Number.isNaN(b))) return true;
  if (!isInexact && [a, b].every((n) => Number.isInteger(n) && Math.abs(n) <= 2 ** 53))
    return false;
  const size = Math.max(Math.abs(a), Math.abs(b), 1e-3);
  return size < Infinity && Math.abs(a - b) <= FLOAT_TOLERANCE * size;
}

function isSame(a: unknown, b: unknown, inexact: readonly string[], name = ''): boolean {
  if (typeof a === 'number' && typeof b === 'number') return isClose(a, b, inexact.includes(name));
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b;
  if (types.isDate(a) || types.isDate(b)) return types.isDate(a) && types.isDate(b) && +a === +b;
  const [left, right] = [Object.entries(a), Object.entries(b)];
  return (
    isDeepStrictEqual(Object.keys(a), Object.keys(b)) &&
    left.every(([key, value], i) => isSame(value, right[i][1], inexact, key))
  );
}

function sortKeyOf(value: unknown): string {
  if (typeof value === 'number') return (value + 0).toPrecision(6);
  if (types.isDate(value)) return String(+value);
  return typeof value === 'object' && value !== null
    ? Object.values(value).map(sortKeyOf).join('\0')
    : String(value);
}

/** The rows of `actual` and of `expected` that have no partner in the other. */
function unmatched(
  actual: readonly Row[],
  expected: readonly Row[],
  inexact: readonly string[],
): [Row[], Row[]] {
  const waiting = new Map<string, Row[]>();
  for (const row of expected) {
    const key = sortKeyOf(row);
    if (!waiting.get(key)?.push(row)) waiting.set(key, [row]);
  }
  const claim = (candidates: Row[], row: Row): boolean => {
    const index = candidates.findIndex((candidate) => isSame(row, candidate, inexact));
    return index >= 0 && candidates.splice(index, 1).length > 0;
  };
  const strays = actual.filter((row) => !claim(waiting.get(sortKeyOf(row)) ?? [], row));
  // Two floats that are close can still round to different keys.
  const missing = [...waiting.values()].flat();
  return [strays.filter((row, i) => i > 1000 || !claim(missing, row)), missing];
}

export interface Comparison {
  readonly ordered: boolean;
  /** Columns of floats, which may differ slightly even where they happen to be whole numbers. */
  readonly inexact?: readonly string[];
}

/** Describes the first difference between two answers, if there is one. */
export function differenceBetween(
  actual: readonly Row[],
  expected: readonly Row[],
  { ordered, inexact = [] }: Comparison,
): string | undefined {
  const show = (row: Row | undefined): string =>
    inspect(row, { depth: null, breakLength: Infinity });
  if (actual.length !== expected.length)
    return `${actual.length} rows where ${expected.length} were expected`;
  if (ordered) {
    const index = actual.findIndex((row, i) => !isSame(row, expected[i], inexact));
    return index < 0
      ? undefined
      : `row ${index} is ${show(actual[index])}, not ${show(expected[index])}`;
  }
  const [[stray], [missing]] = unmatched(actual, expected, inexact);
  return stray && `there is ${show(stray)}, but not ${show(missing)}`;
}
