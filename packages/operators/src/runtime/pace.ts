import { asyncScheduler, Observable, type Subscription } from 'rxjs';
import type { Snapshot } from '@ballpark/core';
import type { Stage } from './stage.js';

// Waiting this many times as long as a state took keeps states under a tenth of the run.
const WAIT_PER_COST = 10;
const LEAST_ADAPTIVE_WAIT_MS = 8;

/**
 * A stage's snapshots, at least `pace` ms apart. Without a pace, the wait follows what a state
 * costs, the subscriber's own work included. The first and the final one never wait.
 */
export function paced(stage: Stage, pace: number | undefined): Observable<Snapshot> {
  return new Observable<Snapshot>((subscriber) => {
    let last: Snapshot | undefined;
    let dueAt = -Infinity;
    let pending: Subscription | undefined;

    const emit = (): void => {
      pending?.unsubscribe();
      pending = undefined;
      const [startedAt, isFirst] = [asyncScheduler.now(), last === undefined];
      try {
        const snapshot = stage.snapshot();
        if (snapshot !== last) subscriber.next((last = snapshot));
      } catch (error) {
        subscriber.error(error);
      }
      const now = asyncScheduler.now();
      // The first state pays for compiling, which says nothing about the next.
      const cost = isFirst ? 0 : now - startedAt;
      dueAt = now + (pace ?? Math.max(LEAST_ADAPTIVE_WAIT_MS, WAIT_PER_COST * cost));
    };

    const onChange = (): void => {
      if (stage.isFinal()) return emit();
      if (pace === Infinity) return;
      const wait = pace === 0 ? 0 : dueAt - asyncScheduler.now();
      if (wait <= 0) return emit();
      // The input may go quiet, and then this change must not stay hidden.
      pending ??= asyncScheduler.schedule(
        () => {
          pending = undefined;
          onChange();
        },
        Math.min(wait, 2 ** 31 - 1),
      );
    };

    subscriber.add(() => pending?.unsubscribe());
    return stage.changes.subscribe({
      next: onChange,
      error: (error: unknown) => subscriber.error(error),
      complete: () => {
        if (pending) emit();
        subscriber.complete();
      },
    });
  });
}
