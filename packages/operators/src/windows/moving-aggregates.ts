import {
  flatten,
  numberColumn,
  type BigIntColumn,
  type Column,
  type DataType,
  type FlatColumn,
  type NumberColumn,
} from '@ballpark/core';
import { EXACT_SCALING } from '../aggregates/aggregation.js';
import { AGGREGATE_FUNCTIONS } from '../aggregates/functions.js';
import type { Layout } from './layout.js';
import { movingExtremes } from './moving-extremes.js';
import { movingMoments } from './moving-moments.js';
import { movingTotals } from './moving-totals.js';
import { countsIn, type Spans } from './spans.js';
import type { WindowCall } from './window.js';

type MovingState = (frames: Spans, args: readonly FlatColumn[], types: DataType[]) => Column[];

/** For each kind of accumulator that can slide: its state, as if each frame were a group. */
const MOVING_STATES: Readonly<Record<string, MovingState>> = {
  count: (frames, args) => [numberColumn(countsIn(frames, args.at(0)?.valid))],
  total: (frames, [values], [type]) => [
    movingTotals(values as NumberColumn | BigIntColumn, type, frames),
  ],
  moments: (frames, [values]) => movingMoments(values as NumberColumn, frames),
  least: (frames, [values]) => [movingExtremes(values, frames, -1)],
  greatest: (frames, [values]) => [movingExtremes(values, frames, 1)],
};

export function canMove(call: WindowCall): boolean {
  return AGGREGATE_FUNCTIONS[call.name]
    .needs(call)
    .every(({ kind, args }) => Object.hasOwn(MOVING_STATES, kind) && args.length <= 1);
}

/** An aggregate over the frame of each position. */
export function movingAggregate(layout: Layout, call: WindowCall): Column {
  const { needs, infer } = AGGREGATE_FUNCTIONS[call.name];
  const frames = layout.frames(call.frame);
  const state = needs(call).flatMap(({ kind, args }) => {
    const columns = args.map((arg) => flatten(layout.sorted(arg)));
    return MOVING_STATES[kind](
      frames,
      columns,
      args.map(({ type }) => type),
    );
  });
  return infer(state, { ...EXACT_SCALING, length: layout.length }, call);
}
