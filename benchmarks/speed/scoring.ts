import { differenceBetween } from '../support/compare.js';
import type { Row } from '../support/duckdb.js';
import type { Query } from './queries.js';

export const ONE_PERCENT = 0.01;

/** What a subscriber had in hand, and when. */
export interface Snapshot {
  readonly ms: number;
  readonly isFinal: boolean;
  readonly rows: readonly Row[];
}

export interface Point {
  readonly ms: number;
  /** The mean absolute percentage error, as a share, over the exact answer's groups that are present. */
  readonly error: number;
  /** The share of the exact answer's groups that are present. */
  readonly recall: number;
}

export interface Score {
  /** From the first estimate to the exact answer. */
  readonly curve: readonly Point[];
  /** The first estimate, or the exact answer if there was none. */
  readonly first: Point;
  readonly hasEstimate: boolean;
  /** From when every group is present and the error stays under 1%. */
  readonly settledMs: number;
  /** When that was first so, though it may not have lasted. */
  readonly reachedMs: number;
  readonly exactMs: number;
}

/** An aggregate without keys has a row before it has any input, of nulls or zeros. That is no estimate. */
export function hasRealRows(rows: readonly Row[], measures: readonly string[]): boolean {
  return rows.some((row) =>
    Object.entries(row).some(
      ([name, value]) => value !== null && (value !== 0 || !measures.includes(name)),
    ),
  );
}

function groupOf(row: Row, measures: readonly string[]): string {
  const keys = Object.entries(row).filter(([name]) => !measures.includes(name));
  return JSON.stringify(keys.map(([, value]) => value));
}

/** A missing number, or a miss of a true zero, is wholly wrong. */
function relativeError(estimate: unknown, truth: unknown): number {
  if (estimate === truth) return 0;
  return estimate === null || !truth ? 1 : Math.abs(Number(estimate) / Number(truth) - 1);
}

function pointOf(
  { ms, rows }: Snapshot,
  truths: ReadonlyMap<string, Row>,
  measures: readonly string[],
): Point {
  const present = new Set<Row>();
  let [sum, cells] = [0, 0];
  for (const row of rows) {
    const truth = truths.get(groupOf(row, measures));
    if (!truth) continue;
    present.add(truth);
    for (const name of measures) sum += relativeError(row[name], truth[name]);
    cells += measures.length;
  }
  return { ms, error: sum / cells, recall: truths.size === 0 ? 1 : present.size / truths.size };
}

/** Scores a complete run against its own last snapshot. The error is NaN where no number can be compared. */
export function scoreRun(snapshots: readonly Snapshot[], measures: readonly string[]): Score {
  const final = snapshots[snapshots.length - 1];
  const truths = new Map(final.rows.map((row) => [groupOf(row, measures), row]));
  const start = snapshots.findIndex(({ isFinal, rows }) => isFinal || hasRealRows(rows, measures));
  const curve = snapshots.slice(start).map((snapshot) => pointOf(snapshot, truths, measures));
  const isClose = curve.map(({ error, recall }) => recall === 1 && !(error >= ONE_PERCENT));
  return {
    curve,
    first: curve[0],
    hasEstimate: curve.length > 1,
    settledMs: curve[isClose.lastIndexOf(false) + 1].ms,
    reachedMs: curve[isClose.indexOf(true)].ms,
    exactMs: final.ms,
  };
}

/** Throws unless the answer is the expected one. Rows whose measures tie, as in Q11, may come in any order. */
export function checkAnswer(
  engine: string,
  { name, measures }: Query,
  actual: readonly Row[],
  expected: readonly Row[],
): void {
  const measuresOf = (rows: readonly Row[]): readonly Row[] =>
    measures.length === 0
      ? rows
      : rows.map((row) => Object.fromEntries(measures.map((column) => [column, row[column]])));
  const difference =
    differenceBetween(actual, expected, { ordered: false }) ??
    differenceBetween(measuresOf(actual), measuresOf(expected), { ordered: true });
  if (difference) throw new Error(`${engine}'s ${name} is wrong: ${difference}`);
}
