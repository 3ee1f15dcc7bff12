import { roundEstimates, type BoundSortKey, type Frame } from '@ballpark/core';
import { evaluate, type Evaluation } from '../codegen/expression-loop.js';
import { sortRows, type SortColumn } from '../kernels/sort-rows.js';
import { topCandidates } from '../kernels/top-candidates.js';

/** Sorts rows, and keeps the first `count` of them. */
export interface SortStep {
  readonly kind: 'sort';
  readonly keys: readonly BoundSortKey[];
  readonly count: number;
}

export function sort(frame: Frame, { keys, count }: SortStep, evaluation: Evaluation): Frame {
  if (keys.length === 0) return frame;
  // Estimates sort as they are shown, so that two which look equal are ordered by the next key.
  const columnOf = (rows: Frame, { expr, ...order }: BoundSortKey): SortColumn => ({
    ...order,
    type: expr.type,
    column: roundEstimates(evaluate(rows, expr, evaluation)),
  });
  const first = columnOf(frame, keys[0]);
  const candidates = topCandidates(first, count);
  const rest = candidates ? frame.take(candidates) : frame;
  const columns = keys.map((key, i) => (i === 0 && !candidates ? first : columnOf(rest, key)));
  return rest.take(sortRows(columns, rest.length).subarray(0, count));
}
