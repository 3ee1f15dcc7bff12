import type { Observable } from 'rxjs';
import type { Contents, Frame, Growth } from '@ballpark/core';
import type { AnyStep } from '../steps/run-steps.js';

/** Which rows a step is about to run on. With no partition, they are whole groups. */
export interface Place {
  readonly partition?: number | undefined;
  /** For a task: how many may run at the same time. */
  readonly tasksAtOnce?: number | undefined;
  /** For rows from another stage: the snapshot that they belong to. */
  readonly snapshot?: Contents | undefined;
  /** For rows that were held back: what this step set aside in the task of the same partition. */
  readonly released?: { readonly aside: unknown } | undefined;
}

/** A step's half on the calling thread. Rows that it gives go on to the next step. */
export interface Keeper<Aside = unknown> {
  receive(aside: Aside): void;
  afterPartition?(partition: number): Frame | undefined;
  finish(): Frame | undefined;
  /** The share of the rows so far that it has let through. */
  shareReleased?(): number;
}

/** One step of a flow, with all that it needs around it. */
export interface Link {
  stepAt(place: Place): AnyStep;
  /** It holds a user's closure, so it and all that follow run on the calling thread. */
  readonly isLocal?: boolean;
  /** It must not be run again on replicates, as a user's function may have effects. */
  readonly isUnrepeatable?: boolean;
  /** It is a filter that a row may pass by the error in its estimate. */
  readonly choosesByEstimate?: boolean;
  /** What the step does to the outlook for the rows, beyond dropping some. */
  readonly adjustGrowth?: ((growth: Growth) => Growth) | undefined;
  /** Emits once when the step can run. */
  readonly ready?: Observable<unknown> | undefined;
  /** Once it is ready: false for a partition of the scan none of whose rows it would let through. */
  readonly wantsPartition?: (partition: number) => boolean;
  /** Each task brings it something that rows of other partitions need. */
  readonly needsEveryPartition?: boolean;
  readonly createKeeper?: ((place: Place) => Keeper<never>) | undefined;
}

export function plainLink(step: AnyStep): Link {
  return { stepAt: () => step };
}
