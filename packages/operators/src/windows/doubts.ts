import { columnsOf, gather, type Bound, type Growth } from '@ballpark/core';
import { ROUNDING } from '@ballpark/inference';
import { degreeOf, fieldOf } from '../plan/fields.js';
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

export function isEstimate(expr: Bound, input: Plan): boolean {
  return fieldOf({ name: '', expr }, input).role === 'estimate';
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

/** The smallest group of all is the likeliest to leave no trace in a sample. */
function isLeastTotal(call: WindowCall): boolean {
  return call.name === 'min' && !hasFixedWidth(call) && (call.inputDegree ?? 0) > 0;
}

/** Whether the value already stands for the groups that have not come up. */
function allowsForMissingRows(call: WindowCall, { input, layout, growth }: Evidence): boolean {
  if (isPerPartition(call)) return ['sum', 'avg', 'variance', 'stddev'].includes(call.name);
  const overstatement = growth.inflation ** (call.inputDegree ?? 0);
  const isBalanced = Math.abs(overstatement / growth.expansion - 1) < ROUNDING;
  // An order by estimates puts the overstated totals first, apart from those that they stand for.
  const isFairOrder = keysOf(layout.keys).every((expr) => !isEstimate(expr, input));
  return call.name === 'sum' && !hasFixedWidth(call) && isBalanced && isFairOrder;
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
  if (unknownIn(keys.partitionBy).includes(1) || isLeastTotal(call))
    return new Float64Array(layout.length).fill(NaN);

  const reach: Spans = windowFunction(call.name)?.reach(layout, call) ?? layout.frames(call.frame);
  const isAdrift = unknownIn(isPerPartition(call) ? [] : keysOf(keys));
  const adrift = countsIn(partitions, isAdrift);
  const unknownArgs = countsIn(reach, unknownIn(call.args));
  const isCount = countsRows(call);
  const exposed = countsIn(isCount && !putsLargestFirst(evidence) ? partitions : reach);
  const missingPerRow = allowsForMissingRows(call, evidence)
    ? 0
    : Math.max(0, growth.expansion - 1);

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
