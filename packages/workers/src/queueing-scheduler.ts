import { asyncScheduler, Observable, type SchedulerAction, type Subscription } from 'rxjs';
import type { Outcome, Task, TaskScheduler } from '@ballpark/core';

/**
 * Starts tasks in the order in which they come, a few at a time. They wait here, where a cancelled
 * one can simply be dropped. Each query has only a few waiting, so queries take turns.
 */
export abstract class QueueingScheduler implements TaskScheduler {
  readonly #waiting = new Set<() => Promise<void>>();
  #running = 0;

  constructor(
    readonly size: number,
    private readonly capacity: number,
  ) {}

  protected abstract execute(
    task: Task,
    isCancelled: () => boolean,
  ): Promise<readonly Outcome[] | undefined>;

  now(): number {
    return asyncScheduler.now();
  }

  /** A closure cannot move to another thread, so it runs on the calling one. */
  schedule<State>(
    work: (this: SchedulerAction<State>, state: State) => void,
    delay?: number,
    state?: State,
  ): Subscription {
    return asyncScheduler.schedule(
      work as (this: SchedulerAction<State>, state?: State) => void,
      delay,
      state,
    );
  }

  run(task: Task): Observable<readonly Outcome[]> {
    return new Observable<readonly Outcome[]>((subscriber) => {
      const start = (): Promise<void> =>
        this.execute(task, () => subscriber.closed)
          // The next task starts first, so that no worker idles while this result is merged.
          .finally(() => this.#finishOne())
          .then(
            (outcomes) => {
              if (outcomes) subscriber.next(outcomes);
              subscriber.complete();
            },
            (error: unknown) => subscriber.error(error),
          );
      this.#waiting.add(start);
      this.#startWaiting();
      return () => this.#waiting.delete(start);
    });
  }

  #finishOne(): void {
    this.#running--;
    this.#startWaiting();
  }

  #startWaiting(): void {
    for (const start of this.#waiting) {
      if (this.#running >= this.capacity) return;
      this.#waiting.delete(start);
      this.#running++;
      void start();
    }
  }
}
