import type { Bound, BoundSortKey, Frame } from '@ballpark/core';
import { evaluate, type Evaluation } from '../codegen/expression-loop.js';
import { groupRows } from '../kernels/group-rows.js';
import type { SortColumn } from '../kernels/sort-rows.js';
import { joinRows, topCandidates, topCandidatesByGroup } from '../kernels/top-candidates.js';

/** Drops rows that cannot be among the first `count` of their group, in an order that starts with `key`. */
export interface KeepLeadersStep {
  readonly kind: 'keepLeaders';
  readonly groupBy: readonly Bound[];
  readonly key: BoundSortKey;
  readonly count: number;
}

function leadersOfAll(key: SortColumn, count: number): Int32Array | undefined {
  const candidates = topCandidates(key, count);
  return candidates && joinRows(candidates.ahead, candidates.tied).sort();
}

export function keepLeaders(
  frame: Frame,
  { groupBy, key: { expr, ...order }, count }: KeepLeadersStep,
  evaluation: Evaluation,
): Frame {
  if (frame.length <= count) return frame;
  const key = { ...order, type: expr.type, column: evaluate(frame, expr, evaluation) };
  const views = groupBy.map((each) => ({ column: evaluate(frame, each, evaluation) }));
  const types = groupBy.map(({ type }) => type);
  const rows =
    groupBy.length > 0
      ? topCandidatesByGroup(key, groupRows(views, types, frame.length), count)
      : leadersOfAll(key, count);
  return rows ? frame.take(rows) : frame;
}
