import {
  BallparkError,
  BOOLEAN,
  Frame,
  LazyColumn,
  perNode,
  quote,
  rowRange,
  slice,
  type Bound,
  type Clustering,
  type KeyRange,
  type Scalar,
} from '@ballpark/core';
import { callNode, connect, literalNode } from '../binding/nodes.js';
import { EXACT } from '../codegen/expression-loop.js';
import { rowsWhere } from '../steps/filter.js';
import { rowsAmong } from '../steps/join.js';
import { compareKeys } from './ranges.js';

/** Which of a partition's keys may also lie in another, as plain data. */
export interface Boundary {
  readonly key: Bound;
  readonly range: KeyRange | undefined;
  /** The ends of the range that another partition shares. A null may be anywhere. */
  readonly openKeys: readonly Scalar[];
  /** For the message, should the statistics turn out to be wrong. */
  readonly where: string;
}

/** A key as the key of a `Map`. */
export function identityOfKey(key: Scalar): string {
  return String(key);
}

/** For each end of a range, the partitions that may hold it. */
export const holdersOf = perNode(
  ({ ranges }: Clustering): ReadonlyMap<string, ReadonlySet<number>> => {
    const holders = new Map<string, Set<number>>();
    for (const [partition, { min, max }] of ranges) {
      for (const end of [min, max].map(identityOfKey))
        holders.set(end, (holders.get(end) ?? new Set()).add(partition));
    }
    return holders;
  },
);

export function openKeysOf(clustering: Clustering, partition: number): Scalar[] {
  const range = clustering.ranges.get(partition);
  if (!range) return [];
  const ends = compareKeys(range.min, range.max) === 0 ? [range.min] : [range.min, range.max];
  return ends.filter((end) => (holdersOf(clustering).get(identityOfKey(end))?.size ?? 0) > 1);
}

export function boundaryOf(key: Bound, clustering: Clustering, partition: number): Boundary {
  const where = `${quote(clustering.column)} in ${clustering.table}`;
  return {
    key,
    range: clustering.ranges.get(partition),
    openKeys: openKeysOf(clustering, partition),
    where,
  };
}

export interface Split {
  /** The rows whose groups lie wholly in this partition. */
  readonly inner: Frame;
  readonly open: readonly { readonly key: Scalar; readonly rows: Frame }[];
}

/** Rows that lie together, which need no gathering. */
function sliceOf(frame: Frame, rows: Int32Array): Frame {
  const [start, end] = [rows[0], rows[0] + rows.length];
  const taken = frame.take(rows);
  const sliced = (name: string): LazyColumn =>
    new LazyColumn((subset) => {
      if (subset) return taken.lazy(name).view(subset);
      const view = frame.lazy(name).view();
      if (view.rows) return { ...view, rows: view.rows.subarray(start, end) };
      return { column: slice(view.column, start, end) };
    });
  const columns = new Map([...frame.columns.keys()].map((name) => [name, sliced(name)]));
  return new Frame(rows.length, columns, taken.variant);
}

/** The given rows, which rise, and the others. In a sorted partition the others are at its two ends. */
function divided(frame: Frame, rows: Int32Array): [given: Frame, others: Frame] {
  const { length } = rows;
  if (length === 0 || rows[length - 1] - rows[0] >= length)
    return [frame.take(rows), frame.take(rowsAmong(rows, frame.length, false))];
  const others = rowRange(0, frame.length - length).map((i) => (i < rows[0] ? i : i + length));
  return [sliceOf(frame, rows), frame.take(others)];
}

export function splitAtBoundary(frame: Frame, { key, range, openKeys, where }: Boundary): Split {
  if (frame.length === 0) return { inner: frame, open: [] };
  const test = (name: string, value: Scalar): Bound =>
    callNode(name, [key, literalNode(value, key.type)], BOOLEAN);
  const isOpen = (end: Scalar): boolean => openKeys.some((open) => compareKeys(open, end) === 0);
  const isInner = range
    ? connect('and', [
        test(isOpen(range.min) ? 'gt' : 'ge', range.min),
        test(isOpen(range.max) ? 'lt' : 'le', range.max),
      ])
    : literalNode(0, BOOLEAN);
  const innerRows = rowsWhere(frame, isInner, EXACT);
  if (innerRows.length === frame.length) return { inner: frame, open: [] };

  const [inner, rest] = divided(frame, innerRows);
  const open = [...openKeys, null].map((value) => {
    const isThisKey = value === null ? callNode('isNull', [key], BOOLEAN) : test('eq', value);
    return { key: value, rows: rest.take(rowsWhere(rest, isThisKey, EXACT)) };
  });
  if (open.reduce((left, { rows }) => left - rows.length, rest.length) > 0) {
    throw new BallparkError(
      'INVALID_FILE',
      `The values of ${where} lie outside the bounds in its statistics.`,
    );
  }
  return { inner, open: open.filter(({ rows }) => rows.length > 0) };
}
