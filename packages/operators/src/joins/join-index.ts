import { allocate, BallparkError, gather, RowLoop, type Bound, type Frame } from '@ballpark/core';
import type { Evaluation } from '../codegen/expression-loop.js';
import { numberKeys, type Hits, type KeySet } from './key-set.js';

/** The rows of a join's right side by key, as plain data. */
export interface JoinIndex {
  readonly keys: KeySet;
  /** The rows, in the order of their keys' numbers. Absent if they lie in that order. */
  readonly rows: Int32Array | undefined;
  /** Where each key's rows start among `rows`, and where the last end. Absent if each has one. */
  readonly starts: Int32Array | undefined;
}

/** Rows that go together: `left[i]` with `right[i]`. */
export interface Pairs {
  readonly left: Int32Array;
  readonly right: Int32Array;
}

const MOST_PAIRS = 2 ** 28;

/** For ids that ascend: each row's successor is noted as its key's end, and the last note stands. */
function startsOfRuns(ids: Int32Array, count: number): Int32Array {
  const starts = allocate(Int32Array, count + 1).fill(0, 0, 1);
  const loop = new RowLoop();
  loop.line(`${loop.at(starts, `(${loop.at(ids)} + 1)`)} = i + 1;`).run(ids.length);
  return starts;
}

export function buildIndex(
  frame: Frame,
  keys: readonly Bound[],
  evaluation: Evaluation,
): JoinIndex {
  const numbered = numberKeys(frame, keys, evaluation);
  const { set } = numbered;
  const isUnique = (numbered.rows ?? frame).length === set.count;
  if (numbered.isInOrder()) {
    const starts = isUnique ? undefined : startsOfRuns(numbered.ids(), set.count);
    return { keys: set, rows: numbered.rows, starts };
  }
  const ids = numbered.ids();
  const rows = allocate(Int32Array, ids.length);
  const placing = new RowLoop();
  const row = placing.rowIn(numbered.rows);
  if (isUnique) {
    placing.line(`${placing.at(rows, placing.at(ids))} = ${row};`).run(ids.length);
    return { keys: set, rows, starts: undefined };
  }
  // A counting sort. Placing a key's rows moves its cursor from its own start to the next key's.
  const starts = allocate(Int32Array, set.count + 2).fill(0);
  const counting = new RowLoop();
  counting.line(`${counting.at(starts.subarray(2), counting.at(ids))}++;`).run(ids.length);
  const summing = new RowLoop();
  summing.line(`${summing.at(starts.subarray(1))} += ${summing.at(starts)};`).run(set.count + 1);
  const place = placing.define(`${placing.at(starts.subarray(1), placing.at(ids))}++`);
  placing.line(`${placing.at(rows, place)} = ${row};`).run(ids.length);
  return { keys: set, rows, starts: starts.subarray(0, -1) };
}

export function checkPairCount(count: number): void {
  if (count <= MOST_PAIRS) return;
  throw new BallparkError(
    'UNSUPPORTED',
    `A join gives more than ${MOST_PAIRS} rows for one partition. Check its keys, or lower partitionRows.`,
  );
}

/** Each hit with each row of its key, in runs of about `runLength` pairs. `check` sees a run's length before it is made. */
export function* pairsOf(
  { rows, starts }: JoinIndex,
  hits: Hits,
  runLength: number,
  check: (count: number) => void = checkPairCount,
): Generator<Pairs> {
  const ids = hits.ids();
  if (!starts) return yield { left: hits.rows, right: rows ? gather(rows, ids) : ids };
  for (let first = 0, end = 0; first < ids.length; first = end) {
    let count = 0;
    for (; end < ids.length && count < runLength; end++)
      count += starts[ids[end] + 1] - starts[ids[end]];
    check(count);
    const [left, right] = [allocate(Int32Array, count), allocate(Int32Array, count)];
    const loop = new RowLoop();
    const next = loop.carry(new Int32Array(1));
    const [id, row] = [ids, hits.rows].map((values) =>
      loop.define(loop.at(values.subarray(first))),
    );
    loop.line(
      `for (let at = ${loop.at(starts, id)}, stop = ${loop.at(starts, `(${id} + 1)`)}; at < stop; at++) {`,
    );
    loop.line(
      `${loop.at(left, next)} = ${row}; ${loop.at(right, next)} = ${rows ? loop.at(rows, 'at') : 'at'}; ${next}++; }`,
    );
    loop.run(end - first);
    yield { left, right };
  }
}
