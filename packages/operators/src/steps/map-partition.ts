import { callUser, type Frame, type NamedType } from '@ballpark/core';
import { functionOf, type Mapper } from '../mapping/modules.js';
import { LentPartition } from '../mapping/partition-view.js';
import { frameOfTaken, frameOfValues, OWNER } from '../mapping/results.js';
import { withUnknownError } from '../uncertainty/variants.js';

export { loadFunction } from '../mapping/modules.js';
export type {
  PartitionFunction,
  PartitionResult,
  PartitionView,
  TakenRows,
} from '../mapping/partition-view.js';

/** Replaces the rows by what a user's function makes of them. It is not called for no rows. */
export interface MapPartitionStep {
  readonly kind: 'mapPartition';
  readonly mapper: Mapper;
  readonly inputs: readonly NamedType[];
  readonly outputs: readonly NamedType[];
}

export function mapPartition(frame: Frame, { mapper, inputs, outputs }: MapPartitionStep): Frame {
  if (frame.length === 0) return frameOfValues([], outputs);
  const partition = new LentPartition(frame, inputs);
  try {
    const result = callUser(OWNER, () => functionOf(mapper)(partition.view));
    const taken = partition.taken(result);
    const rows = taken ? frameOfTaken(taken, inputs, outputs) : frameOfValues(result, outputs);
    return frame.variant && !rows.variant ? withUnknownError(rows, outputs) : rows;
  } finally {
    partition.close();
  }
}
