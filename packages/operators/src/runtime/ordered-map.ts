import { defer, Observable, Subscription } from 'rxjs';
import type { TaskScheduler } from '@ballpark/core';

type Outcome<Result> = { readonly value: Result } | { readonly error: unknown };

/** Gives the next item, or nothing after the last. It is not called while an answer is pending. */
export type Supply<Item> = (signal: AbortSignal) => Item | undefined | Promise<Item | undefined>;

export function supplyOf<Item>(items: readonly Item[]): Supply<Item> {
  let next = 0;
  return () => items[next++];
}

/**
 * Runs a task for each item and emits the results in the items' order, with errors in their place.
 * At most `windowAfter(emitted)` are started and not yet emitted, so nothing piles up.
 */
export function orderedMap<Item, Result>(
  supply: Supply<Item>,
  run: (item: Item) => Observable<Result>,
  windowAfter: (emitted: number) => number,
): Observable<Result> {
  return new Observable<Result>((subscriber) => {
    const running = new Subscription();
    const outcomes = new Map<number, Outcome<Result>>();
    let [started, emitted] = [0, 0];
    const abort = new AbortController();
    let [isAdvancing, isWaiting, isExhausted] = [false, false, false];

    const settle = (index: number, outcome: Outcome<Result>): void => {
      outcomes.set(index, outcome);
      advance();
    };

    const start = (item: Item | undefined): void => {
      if (item === undefined) return void (isExhausted = true);
      const index = started++;
      running.add(
        // Deferred, since a throw from here would otherwise escape through an earlier task's callback.
        defer(() => run(item)).subscribe({
          next: (value) => settle(index, { value }),
          error: (error: unknown) => settle(index, { error }),
        }),
      );
    };

    const startNext = (): void => {
      const next = supply(abort.signal);
      if (!(next instanceof Promise)) return start(next);
      isWaiting = true;
      next.then(
        (item) => {
          isWaiting = false;
          if (!subscriber.closed) start(item);
          advance();
        },
        (error: unknown) => settle(started++, { error }),
      );
    };

    const advance = (): void => {
      if (isAdvancing) return;
      isAdvancing = true;
      while (!subscriber.closed) {
        const outcome = outcomes.get(emitted);
        if (outcome) {
          outcomes.delete(emitted++);
          if ('error' in outcome) subscriber.error(outcome.error);
          else subscriber.next(outcome.value);
        } else if (!isWaiting && !isExhausted && started < emitted + windowAfter(emitted))
          startNext();
        else break;
      }
      isAdvancing = false;
      if (isExhausted && emitted === started) subscriber.complete();
    };

    subscriber.add(running);
    subscriber.add(() => abort.abort());
    advance();
  });
}

// Enough that no worker waits while the result before its own is late, or is being merged.
const TASKS_PER_WORKER = 3;

export function windowFor(scheduler: TaskScheduler): number {
  return TASKS_PER_WORKER * scheduler.size;
}

export function newRunId(): string {
  return Math.random().toString(36).slice(2);
}
