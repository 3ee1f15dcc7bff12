import { columnsOf, gather, type Bound, type Growth } from '@ballpark/core';
import { degreeOf } from '../plan/fields.js';
import type { Plan } from '../plan/plan.js';
import { isPerPartition, windowFunction } from './functions.js';
import type { Layout } from './layout.js';
import { PLACES } from './rankings.js';
import type { ReplicatedRows } from './replicated-rows.js';
import { countsIn, type Spans } from './spans.js';
import { keysOf, type WindowCall } from './window.js';

// A value stands if the rows that it depends on are this likely, at most, to gain another.
const MOST_MISSING_ROWS = 0.02;

/** What is known about the rows of a window over estimates. */
export interface Evidence {
  readonly input: Plan;
  readonly layout: Layout;
  readonly replicated: ReplicatedRows;
  readonly growth: Growth;
}

export function countsRows({ name }: WindowCall): boolean {
  return Object.hasOwn(PLACES, name) || name === 'rowCount' || name === 'count';
}

/** Whether a frame is so many rows wide, whatever rows there are. */
export function hasFixedWidth({ frame }: WindowCall): boolean {
  return frame.unit === 'rows' && Number.isFinite(frame.end - frame.start);
}

/** A group that has not come up yet is a small one, so it will not crowd in among the largest. */
function putsLargestFirst({ input, layout }: Evidence): boolean {
  const first = layout.keys.orderBy.at(0);
  return first !== undefined && first.descending && degreeOf(first.expr, input) > 0;
}

/** Whether the value already stands for the groups that have not come up. */
function allowsForMissingRows(call: WindowCall, { expansion, inflation }: Growth): boolean {
  if (isPerPartition(call)) return ['sum', 'avg', 'variance', 'stddev'].includes(call.name);
  const overstatement = inflation ** (call.inputDegree ?? 0);
  const isBalanced = Math.abs(overstatement / expansion - 1) < 1e-9;
  return call.name === 'sum' && !hasFixedWidth(call) && isBalanced;
}

/**
 * For each row, the error that replicates miss: that of rows still to come, and of inputs whose own
 * error is unknown. It is NaN where it has no bound.
 */
export function doubtsAbout(call: WindowCall, evidence: Evidence): Float64Array {
  const { layout, replicated, growth } = evidence;
  const { partitions, order, keys } = layout;
  const unknownIn = (exprs: readonly Bound[]): Uint8Array =>
    gather(replicated.unknownIn(exprs.flatMap(columnsOf)), order);
  if (unknownIn(keys.partitionBy).includes(1)) return new Float64Array(layout.length).fill(NaN);

  const reach: Spans = windowFunction(call.name)?.reach(layout, call) ?? layout.frames(call.frame);
  const isAdrift = unknownIn(isPerPartition(call) ? [] : keysOf(keys));
  const adrift = countsIn(partitions, isAdrift);
  const unknownArgs = countsIn(reach, unknownIn(call.args));
  const isCount = countsRows(call);
  const exposed = countsIn(isCount && !putsLargestFirst(evidence) ? partitions : reach);
  const missingPerRow = allowsForMissingRows(call, growth) ? 0 : Math.max(0, growth.expansion - 1);

  const doubts = new Float64Array(layout.length);
  for (let i = 0; i < doubts.length; i++) {
    const missing = missingPerRow * Math.max(1, exposed[i]);
    if (isAdrift[i] || unknownArgs[i] > 0) doubts[i] = NaN;
    // An interval reaches at least two errors to either side.
    else if (isCount) doubts[i] = (missing + adrift[i]) / 2 + Math.sqrt(missing);
    else if (adrift[i] > 0 || missing > MOST_MISSING_ROWS) doubts[i] = NaN;
  }
  return gather(doubts, layout.positions);
}
