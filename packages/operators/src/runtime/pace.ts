import { asyncScheduler, Observable, type Subscription } from 'rxjs';
import { LONGEST_TIMER_MS, type Snapshot } from '@ballpark/core';
import type { Stage } from './stage.js';

// Waiting this many times as long as a state took keeps states under a twentieth of the run.
const WAIT_PER_COST = 20;
// The first state also pays for compiling, which says nothing about the next.
const WAIT_PER_FIRST_COST = 3;
const LEAST_ADAPTIVE_WAIT_MS = 8;

/**
 * A stage's snapshots, at least `pace` ms apart. Without a pace, the wait follows what a state
 * costs, the subscriber's own work included. The first and the final one never wait. At `deadline`,
 * or with the first snapshot after it, they end with the latest.
 */
export function paced(
  stage: Stage,
  pace: number | undefined,
  deadline = Infinity,
): Observable<Snapshot> {
  return new Observable<Snapshot>((subscriber) => {
    let last: Snapshot | undefined;
    let dueAt = -Infinity;
    let ending: Subscription | undefined;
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
      const wait = (isFirst ? WAIT_PER_FIRST_COST : WAIT_PER_COST) * (now - startedAt);
      dueAt = now + (pace ?? Math.max(LEAST_ADAPTIVE_WAIT_MS, wait));
    };

    const after = (ms: number, work: () => void): Subscription =>
      asyncScheduler.schedule(work, Math.min(ms, LONGEST_TIMER_MS));

    const endIfDue = (): void => {
      const left = deadline - asyncScheduler.now();
      if (left > 0) return void (ending ??= after(left, () => ((ending = undefined), endIfDue())));
      emit();
      subscriber.complete();
    };

    const onChange = (): void => {
      if (deadline < Infinity) endIfDue();
      if (subscriber.closed) return;
      if (stage.isFinal()) return emit();
      if (pace === Infinity) return;
      const wait = pace === 0 ? 0 : dueAt - asyncScheduler.now();
      if (wait <= 0) return emit();
      // The input may go quiet, and then this change must not stay hidden.
      pending ??= after(wait, () => ((pending = undefined), onChange()));
    };

    subscriber.add(() => [pending, ending].forEach((timer) => timer?.unsubscribe()));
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
