import { gather, roundEstimates, type BoundSortKey, type Frame } from '@ballpark/core';
import { evaluate, type Evaluation } from '../codegen/expression-loop.js';
import { sortRows, type SortColumn } from '../kernels/sort-rows.js';
import { joinRows, topCandidates } from '../kernels/top-candidates.js';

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
  // `first` is their first key, if that has been computed.
  const sorted = (rows: Frame, first?: SortColumn): Frame => {
    const columns = keys.map((key, i) => (i === 0 && first ? first : columnOf(rows, key)));
    return rows.take(sortRows(columns, rows.length).subarray(0, count));
  };
  const first = columnOf(frame, keys[0]);
  const candidates = topCandidates(first, count);
  if (!candidates) return sorted(frame, first);

  // Counts tie often, and sorting all that tie by the next key would cost far more than choosing again.
  let { ahead, tied } = candidates;
  for (const key of keys.slice(1)) {
    const next = topCandidates(columnOf(frame.take(tied), key), count);
    if (!next) break;
    [ahead, tied] = [joinRows(ahead, gather(tied, next.ahead)), gather(tied, next.tied)];
  }
  return sorted(frame.take(joinRows(ahead, tied)));
}
