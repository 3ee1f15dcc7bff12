import { forkJoin, of, type Observable } from 'rxjs';
import { Frame, type Origin, type Outcome, type PartialBatch, type Step } from '@ballpark/core';
import type { Evaluation } from '../codegen/expression-loop.js';
import { runStep } from '../steps/run-steps.js';
import type { Keeper, Link, Place } from './link.js';

/** Emits once all of the links can run. What they wait for runs side by side. */
export function whenReady(links: readonly Link[]): Observable<unknown> {
  return forkJoin([of(null), ...new Set(links.flatMap((link) => link.ready ?? []))]);
}

/**
 * The calling thread's part in moving rows along links. It takes over from a task at the first local
 * step, and sends the rows that a keeper releases through the steps after the keeper's own.
 */
export class Conveyor {
  readonly #keepers: (Keeper | undefined)[];
  readonly #taskLength: number;

  constructor(
    private readonly links: readonly Link[],
    private readonly evaluation: Evaluation,
    /** Absent if the rows come from tasks. */
    place?: Place,
  ) {
    this.#keepers = links.map((link) => link.createKeeper?.(place ?? {}) as Keeper | undefined);
    const firstLocal = links.findIndex((link) => link.isLocal);
    this.#taskLength = place ? 0 : firstLocal < 0 ? links.length : firstLocal;
  }

  get holdsRowsBack(): boolean {
    return this.#keepers.some((keeper) => keeper);
  }

  /** How much more there is than has come out, because of the rows that are being held. */
  get heldExpansion(): number {
    return this.#keepers.reduce((factor, keeper) => factor / (keeper?.shareReleased?.() ?? 1), 1);
  }

  taskSteps(place: Place): Step[] {
    return this.links.slice(0, this.#taskLength).map((link) => link.stepAt(place));
  }

  /** The partials that come of one outcome, or of none. After the last, nothing is held any more. */
  carry(
    outcome: Outcome | undefined,
    origin: Origin,
    place: Place,
    isLast: boolean,
  ): PartialBatch[] {
    let frames: Frame[] = [];
    const takeOver = (position: number): void => {
      if (outcome && position === this.#taskLength) frames.unshift(Frame.of(outcome.batch));
    };
    this.links.forEach((link, position) => {
      takeOver(position);
      const keeper = this.#keepers[position];
      const aside = outcome?.asides[position];
      if (aside !== undefined) keeper?.receive(aside);
      if (frames.length > 0) {
        const step = link.stepAt({ ...place, released: { aside } });
        frames = frames.map((frame) =>
          runStep(frame, step, this.evaluation, (more) => keeper?.receive(more)),
        );
      }
      const { partition, isFragment } = origin;
      const released = [
        partition !== undefined && !isFragment ? keeper?.afterPartition?.(partition) : undefined,
        isLast ? keeper?.finish() : undefined,
      ];
      frames.push(...released.filter((frame) => frame !== undefined));
    });
    takeOver(this.links.length);
    return frames.map((frame, i) => ({
      ...frame.toBatch(),
      origin: i < frames.length - 1 ? { ...origin, isFragment: true } : origin,
    }));
  }
}
