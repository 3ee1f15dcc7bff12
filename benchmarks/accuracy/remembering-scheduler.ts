import type { TaskScheduler } from 'ballpark';
import { asapScheduler, observeOn, shareReplay, type Observable } from 'rxjs';

/** The member that the public type leaves out. */
interface RunsTasks {
  run(task: object): Observable<unknown>;
}

function identityOf(task: object): string {
  return JSON.stringify(task, (name, value: unknown) => {
    if (name === 'runId' || name === 'table') return undefined;
    return typeof value === 'bigint' ? String(value) : value;
  });
}

/**
 * Runs each task of one query once, however many seeds ask for it. A partition's result does not
 * depend on the order, so this changes no estimate. It is no use for timing.
 */
export function rememberingScheduler(inner: TaskScheduler): TaskScheduler {
  const results = new Map<string, Observable<unknown>>();
  const scheduler: TaskScheduler & RunsTasks = {
    size: inner.size,
    now: () => inner.now(),
    schedule: inner.schedule.bind(inner),
    run: (task) => {
      const identity = identityOf(task);
      const result =
        results.get(identity) ??
        (inner as TaskScheduler & RunsTasks).run(task).pipe(shareReplay(1));
      results.set(identity, result);
      return result.pipe(observeOn(asapScheduler));
    },
  };
  return scheduler;
}
