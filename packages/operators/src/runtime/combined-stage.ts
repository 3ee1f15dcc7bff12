import { combineLatest } from 'rxjs';
import { partialsOf, type Contents, type Snapshot, type Uncertainty } from '@ballpark/core';
import type { Account } from '../memory/account.js';
import { leastProgress, type Reading, type Stage } from './stage.js';

/** The rows of a combination, from its inputs' snapshots, and from those of the time before. */
export type Combine = (
  inputs: readonly Snapshot[],
  before: readonly Snapshot[] | undefined,
) => Reading;

/** The same combination, with its work and its latest rows in an account. */
export function meteredCombine(account: Account, combine: Combine): Combine {
  return (inputs, before) => {
    const rows = account.during(() => combine(inputs, before));
    account.hold((tally) => tally.addLog(rows.log));
    return rows;
  };
}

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

export function contentsIn(snapshot: Snapshot): Contents {
  return { log: partialsOf(snapshot), growth: snapshot.growth };
}

/** The uncertainty of a combination, whose replicates are those of its inputs, combined in turn. */
export function combinedUncertainty(
  inputs: readonly Snapshot[],
  combine: ((parts: Contents[]) => Contents) | undefined,
): Uncertainty | undefined {
  const open = inputs.filter((input) => !input.isFinal).map((input) => input.uncertainty);
  if (open.length === 0 || !open.every((each) => each !== undefined)) return undefined;
  const replicate = (index: number): Contents | undefined => {
    const parts = inputs.map((input) =>
      input.isFinal ? contentsIn(input) : input.uncertainty?.replicate?.(index),
    );
    return parts.every((part) => part !== undefined) ? combine?.(parts) : undefined;
  };
  return {
    method: open.some(({ method }) => method === 'growth') ? 'growth' : 'sampling',
    buckets: Math.min(...open.map(({ buckets }) => buckets)),
    isRowSample: open.some(({ isRowSample }) => isRowSample),
    replicate: combine && replicate,
  };
}
