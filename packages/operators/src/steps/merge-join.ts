import {
  BOOLEAN,
  copyBatch,
  Frame,
  nullFrame,
  type Bound,
  type NamedType,
  type PartitionLocation,
  type Scalar,
  type Step,
} from '@ballpark/core';
import { callNode, connect, literalNode } from '../binding/nodes.js';
import type { JoinRoom } from '../joins/join-room.js';
import { carriedRows, indexFor, type JoinSpec } from '../joins/join-table.js';
import { findHits, numberKeys } from '../joins/key-set.js';
import { filter } from './filter.js';
import { probe } from './join.js';
import type { StepContext } from './step-context.js';

/** Joins one partition with the few partitions of the right side that can hold its keys. */
export interface MergeJoinStep {
  readonly kind: 'mergeJoin';
  readonly spec: JoinSpec;
  /** The position, among the keys, of the one that both sides are clustered on. */
  readonly keyIndex: number;
  readonly reads: readonly PartitionLocation[];
  /** For each of those: whether all of its keys lie in the range of the left partition. */
  readonly areInside: readonly boolean[];
  /** The rows of the left partition, before any step. */
  readonly leftRows: number;
  /** That key in the right side's table. */
  readonly storedKey: Bound;
  /** What the right side does to its table's rows, and the columns that come of it. */
  readonly steps: readonly Step[];
  readonly fields: readonly NamedType[];
  /**
   * Keys whose left rows an earlier step holds back, to be joined later on the calling thread. Their
   * right rows are set aside for that.
   */
  readonly heldKeys: readonly Scalar[];
  readonly room?: JoinRoom | undefined;
}

const ROW_BY_ROW: readonly string[] = ['filter', 'project', 'join'];

// If more of the left rows are left, testing the right ones' keys would drop too few to pay.
const MOST_SHARE_NARROWED = 0.8;

function isAmong(key: Bound, values: readonly Scalar[]): Bound {
  return connect(
    'or',
    values.map((value) => callNode('eq', [key, literalNode(value, key.type)], BOOLEAN)),
  );
}

/** The right side's rows that survive `narrow`, which comes first so that less is decoded. */
function rightRows(
  step: MergeJoinStep,
  context: StepContext,
  narrow: (stored: Frame, position: number) => Frame,
): Frame {
  const firstWhole = step.steps.findIndex(({ kind }) => !ROW_BY_ROW.includes(kind));
  const split = firstWhole < 0 ? step.steps.length : firstWhole;
  const parts = context
    .framesFor(step)
    .map(narrow)
    .filter((stored) => stored.length > 0)
    .map((stored) => context.run(stored, step.steps.slice(0, split)));
  return parts.length > 0
    ? context.run(Frame.concat(parts), step.steps.slice(split))
    : nullFrame(step.fields, 0);
}

export function mergeJoin(left: Frame, step: MergeJoinStep, context: StepContext): Frame {
  const { spec, keyIndex, storedKey, heldKeys } = step;
  if (heldKeys.length > 0) {
    const predicate = isAmong(storedKey, heldKeys);
    const held = rightRows(step, context, (stored) =>
      filter(stored, { kind: 'filter', predicate }, context),
    );
    context.setAside(copyBatch(held.toBatch()));
  }
  const wanted = numberKeys(left, [spec.leftKeys[keyIndex]], context).set;
  // A group that spans two partitions must be dropped from both or neither, as a part of it may make a step fail.
  const maySkip =
    left.length > MOST_SHARE_NARROWED * step.leftRows &&
    step.steps.every(({ kind }) => ROW_BY_ROW.includes(kind));
  const right = rightRows(step, context, (stored, i) => {
    if (maySkip && step.areInside[i]) return stored;
    const { rows } = findHits(wanted, stored, [storedKey], context);
    return rows.length === stored.length ? stored : stored.take(rows);
  });
  const index = indexFor(right, spec, context);
  return probe(
    left,
    { index, length: right.length, rows: carriedRows(right, spec), room: step.room },
    spec,
    context,
  );
}
