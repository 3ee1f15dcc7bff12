import {
  allocate,
  concat,
  Frame,
  gather,
  numberColumn,
  RowLoop,
  type NumberColumn,
} from '@ballpark/core';
import type { Evaluation } from '../codegen/expression-loop.js';
import { checkPairCount, pairsOf, type JoinIndex, type Pairs } from '../joins/join-index.js';
import { checkRoomForPairs, type JoinRoom } from '../joins/join-room.js';
import {
  keepsUnmatchedLeft,
  keepsUnmatchedRight,
  onlyFilters,
  type JoinSpec,
  type JoinTable,
} from '../joins/join-table.js';
import { findHits, type Hits } from '../joins/key-set.js';
import { rowsWhere } from './filter.js';
import type { StepContext } from './step-context.js';

/** Probes a table. If unmatched right rows are wanted, it sets aside those that it matched. */
export interface JoinStep {
  readonly kind: 'join';
  readonly spec: JoinSpec;
  readonly table: JoinTable;
  readonly room?: JoinRoom | undefined;
}

/** A join's right side within one task. */
export interface RightSide {
  readonly index: JoinIndex;
  readonly length: number;
  readonly rows: Frame;
  readonly room?: JoinRoom | undefined;
}

// A condition may reject nearly all of a huge number of pairs, so they are tested a run at a time.
const PAIRS_PER_RUN = 2 ** 20;

function joined(parts: readonly Int32Array[]): Int32Array {
  if (parts.length === 0) return new Int32Array(0);
  return (concat(parts.map((rows) => numberColumn(rows))) as NumberColumn).values as Int32Array;
}

/** The numbers below `length` that are among `rows`, or that are not, once each and in order. */
export function rowsAmong(rows: Int32Array, length: number, isWanted: boolean): Int32Array {
  const flags = allocate(Uint8Array, length).fill(isWanted ? 0 : 1);
  const marking = new RowLoop();
  marking.line(`${marking.at(flags, marking.at(rows))} = ${isWanted ? 1 : 0};`).run(rows.length);
  const [kept, count] = [allocate(Int32Array, length), new Int32Array(1)];
  const loop = new RowLoop();
  const next = loop.carry(count);
  loop.line(`${loop.at(kept, next)} = i; ${next} = (${next} + ${loop.at(flags)}) | 0;`).run(length);
  return kept.subarray(0, count[0]);
}

function matchingPairs(
  left: Frame,
  right: RightSide,
  hits: Hits,
  { condition }: JoinSpec,
  evaluation: Evaluation,
): Pairs {
  const runs: Pairs[] = [];
  let count = 0;
  const check = (pairs: number): void => {
    // Only a join that multiplies the rows makes more of a partition than reading it did.
    if (right.room && pairs > Math.max(left.length, condition ? 2 * PAIRS_PER_RUN : 0))
      checkRoomForPairs(right.room, pairs, left.columns.size + right.rows.columns.size);
    checkPairCount(pairs);
  };
  for (const pairs of pairsOf(right.index, hits, condition ? PAIRS_PER_RUN : Infinity, check)) {
    const both = Frame.beside([left.take(pairs.left), right.rows.take(pairs.right)]);
    const passing =
      condition && both.length > 0 ? rowsWhere(both, condition, evaluation) : undefined;
    runs.push(
      passing ? { left: gather(pairs.left, passing), right: gather(pairs.right, passing) } : pairs,
    );
    check((count += (passing ?? both).length));
  }
  return { left: joined(runs.map((run) => run.left)), right: joined(runs.map((run) => run.right)) };
}

/** Where a left row has at most one match, the left side stays as it is. */
function withOptionalMatch(left: Frame, right: RightSide, pairs: Pairs): Frame {
  const partners = allocate(Int32Array, left.length).fill(right.length);
  const loop = new RowLoop();
  loop
    .line(`${loop.at(partners, loop.at(pairs.left))} = ${loop.at(pairs.right)};`)
    .run(pairs.left.length);
  return Frame.beside([left, right.rows.take(partners)]);
}

export function probe(left: Frame, right: RightSide, spec: JoinSpec, context: StepContext): Frame {
  const { how, condition } = spec;
  const hits = findHits(right.index.keys, left, spec.leftKeys, context);
  if (onlyFilters(how)) {
    if (how === 'semi' && !condition)
      return hits.rows.length === left.length ? left : left.take(hits.rows);
    const matched = condition ? matchingPairs(left, right, hits, spec, context).left : hits.rows;
    return left.take(rowsAmong(matched, left.length, how === 'semi'));
  }
  let pairs = matchingPairs(left, right, hits, spec, context);
  if (keepsUnmatchedRight(how)) context.setAside(pairs.right.slice());
  const isToOne = right.index.starts === undefined;
  if (isToOne && pairs.left.length === left.length)
    return Frame.beside([left, right.rows.take(pairs.right)]);
  if (keepsUnmatchedLeft(how)) {
    if (isToOne) return withOptionalMatch(left, right, pairs);
    const unmatched = rowsAmong(pairs.left, left.length, false);
    const nulls = allocate(Int32Array, unmatched.length).fill(right.length);
    pairs = { left: joined([pairs.left, unmatched]), right: joined([pairs.right, nulls]) };
  }
  return Frame.beside([left.take(pairs.left), right.rows.take(pairs.right)]);
}

export function join(left: Frame, { spec, table, room }: JoinStep, context: StepContext): Frame {
  return probe(left, { ...table, rows: Frame.of(table.batch), room }, spec, context);
}
