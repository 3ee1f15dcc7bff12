import { asyncScheduler, Observable, type SchedulerAction, type Subscription } from 'rxjs';
import type { Outcome, Task, TaskScheduler } from '@ballpark/core';
import { lookaheadFor, supplierOf, type Attempt, type Missing } from './remote-task.js';

/** What became of a task. Nothing if it was cancelled in time. */
export type Result = Attempt | { readonly error: unknown } | undefined;

interface Waiting {
  readonly task: Task;
  readonly bundleSize: number;
  isCancelled(): boolean;
  finish(result: Result): void;
}

/** The tasks of one run that wait, in the order in which they came. */
type Line = Set<Waiting>;

/**
 * Starts a few bundles of tasks at a time. They wait here, where a cancelled one can simply be dropped. Runs
 * take turns, however many tasks each has waiting, and a run that had none goes first.
 */
export abstract class QueueingScheduler implements TaskScheduler {
  /** By run, in the order of their turns. */
  readonly #newLines = new Map<string, Line>();
  readonly #oldLines = new Map<string, Line>();
  #wasNewLast = false;
  #running = 0;

  abstract readonly size: number;
  /** How many bundles may be under way. */
  protected abstract readonly capacity: number;

  protected abstract execute(tasks: readonly Task[], isCancelled: () => boolean): Promise<Result[]>;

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
  protected supplierOf(task: Task): ReturnType<typeof supplierOf> {
    return supplierOf(task);
  }

  run(task: Task, bundleSize = 1): Observable<readonly Outcome[]> {
    return new Observable<readonly Outcome[]>((subscriber) => {
      const supply = this.supplierOf(task);
      const abort = supply && new AbortController();
      const fail = (error: unknown): void => subscriber.error(error);
      const enqueue = (ready: Task): void => {
        if (subscriber.closed) return;
        const waiting = { task: ready, bundleSize, isCancelled: () => subscriber.closed, finish };
        const line = this.#lineOf(task.runId).add(waiting);
        subscriber.add(() => line.delete(waiting));
        this.#startWaiting();
      };
      const prepare = (missing: Missing): void => {
        if (supply && abort) supply(missing, abort.signal).then(enqueue, fail);
        else enqueue(task);
      };
      const finish = (attempt: Result): void => {
        if (attempt && 'error' in attempt) return fail(attempt.error);
        if (attempt && 'missing' in attempt) return prepare(attempt.missing);
        if (attempt) subscriber.next(attempt.outcomes);
        subscriber.complete();
      };
      prepare([]);
      return () => abort?.abort();
    });
  }

  async #send(bundle: readonly Waiting[]): Promise<void> {
    const tasks = bundle.map(({ task }) => task);
    const results = await this.execute(tasks, () =>
      bundle.every((each) => each.isCancelled()),
    ).catch((error: unknown) => tasks.map(() => ({ error })));
    // The next bundle starts first, so that no worker idles while these results are merged.
    this.#running--;
    this.#startWaiting();
    bundle.forEach((each, i) => each.finish(results[i]));
  }

  #lineOf(runId: string): Line {
    const known = this.#oldLines.get(runId) ?? this.#newLines.get(runId);
    const line: Line = known ?? new Set();
    if (!known) this.#newLines.set(runId, line);
    return line;
  }

  #startWaiting(): void {
    while (this.#running < this.capacity && this.#newLines.size + this.#oldLines.size > 0) {
      // New runs get every other turn at most, so that a flood of them cannot starve a long one.
      const isNew: boolean =
        this.#newLines.size > 0 && !(this.#wasNewLast && this.#oldLines.size > 0);
      const lines = isNew ? this.#newLines : this.#oldLines;
      const [[runId, line]] = lines;
      const [first] = line;
      lines.delete(runId);
      if (!first) continue;
      const bundle = [...line].slice(0, first.bundleSize);
      for (const each of bundle) line.delete(each);
      this.#oldLines.set(runId, line);
      this.#wasNewLast = isNew;
      this.#running++;
      void this.#send(bundle);
    }
  }
}
