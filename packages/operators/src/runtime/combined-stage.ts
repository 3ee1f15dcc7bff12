import { combineLatest } from 'rxjs';
import type { Snapshot } from '@ballpark/core';
import { leastProgress, type Stage } from './stage.js';

/** The rows of a combination, from its inputs' snapshots, and from those of the time before. */
export type Combine = (
  inputs: readonly Snapshot[],
  before: readonly Snapshot[] | undefined,
) => Pick<Snapshot, 'log' | 'growth'>;

/** A stage that changes with any of its inputs, once all have started. It reads them all at one instant. */
export function combinedStage(stages: readonly Stage[], combine: Combine): Stage {
  let latest: { readonly inputs: readonly Snapshot[]; readonly snapshot: Snapshot } | undefined;
  return {
    changes: combineLatest(stages.map((stage) => stage.changes)),
    isFinal: () => stages.every((stage) => stage.isFinal()),
    snapshot: () => {
      const inputs = stages.map((stage) => stage.snapshot());
      const before = latest?.inputs;
      if (latest && inputs.every((input, i) => input === before?.[i])) return latest.snapshot;
      const rows = combine(inputs, before);
      const isFinal = inputs.every((input) => input.isFinal);
      latest = {
        inputs,
        snapshot: { ...rows, count: rows.log.length, isFinal, progress: leastProgress(inputs) },
      };
      return latest.snapshot;
    },
  };
}

/** Whether a snapshot only adds partials to an earlier one. */
export function continues(snapshot: Snapshot, earlier: Snapshot | undefined): earlier is Snapshot {
  return snapshot.log === earlier?.log && snapshot.count >= earlier.count;
}
