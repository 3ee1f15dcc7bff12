import { asyncScheduler, Observable, type SchedulerAction, type Subscription } from 'rxjs';
import type { Outcome, Task, TaskScheduler } from '@ballpark/core';
import { lookaheadFor, supplierOf, type Attempt, type Missing } from './remote-task.js';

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

  protected abstract execute(task: Task, isCancelled: () => boolean): Promise<Attempt | undefined>;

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

  lookahead(task: Task, done: number): number | undefined {
    return lookaheadFor(task, done);
  }

  /** Remote bytes are fetched before the task joins the queue, so a slow server holds up no thread. */
  run(task: Task): Observable<readonly Outcome[]> {
    return new Observable<readonly Outcome[]>((subscriber) => {
      const supply = supplierOf(task);
      const abort = supply && new AbortController();
      const fail = (error: unknown): void => subscriber.error(error);
      const enqueue = (ready: Task): void => {
        if (subscriber.closed) return;
        const start = (): Promise<void> =>
          this.execute(ready, () => subscriber.closed)
            // The next task starts first, so that no worker idles while this result is merged.
            .finally(() => this.#finishOne())
            .then(finish, fail);
        subscriber.add(() => this.#waiting.delete(start));
        this.#waiting.add(start);
        this.#startWaiting();
      };
      const prepare = (missing: Missing): void => {
        if (supply && abort) supply(missing, abort.signal).then(enqueue, fail);
        else enqueue(task);
      };
      const finish = (attempt: Attempt | undefined): void => {
        if (attempt && 'missing' in attempt) return prepare(attempt.missing);
        if (attempt) subscriber.next(attempt.outcomes);
        subscriber.complete();
      };
      prepare([]);
      return () => abort?.abort();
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
