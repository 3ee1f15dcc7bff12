import { defer, Observable, Subscription } from 'rxjs';
import type { TaskScheduler } from '@ballpark/core';

type Outcome<Result> = { readonly value: Result } | { readonly error: unknown };

/**
 * Runs a task for each item and emits the results in the items' order, with errors in their place.
 * At most `windowAfter(emitted)` are started and not yet emitted, so nothing piles up.
 */
export function orderedMap<Item, Result>(
  items: readonly Item[],
  run: (item: Item) => Observable<Result>,
  windowAfter: (emitted: number) => number,
): Observable<Result> {
  return new Observable<Result>((subscriber) => {
    const running = new Subscription();
    const outcomes = new Map<number, Outcome<Result>>();
    let [started, emitted] = [0, 0];
    let isAdvancing = false;

    const start = (index: number): void => {
      const settle = (outcome: Outcome<Result>): void => {
        outcomes.set(index, outcome);
        advance();
      };
      running.add(
        // Deferred, since a throw from here would otherwise escape through an earlier task's callback.
        defer(() => run(items[index])).subscribe({
          next: (value) => settle({ value }),
          error: (error: unknown) => settle({ error }),
        }),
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
        } else if (started < Math.min(items.length, emitted + windowAfter(emitted)))
          start(started++);
        else break;
      }
      isAdvancing = false;
      if (emitted === items.length) subscriber.complete();
    };

    subscriber.add(running);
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
