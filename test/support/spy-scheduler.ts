import { defer, finalize, type Observable } from 'rxjs';
import { inlineScheduler, type TaskScheduler } from 'ballpark';

/** The member that the public type leaves out. */
interface RunsTasks {
  run(task: unknown): Observable<unknown>;
}

export interface SpyScheduler extends TaskScheduler {
  /** Tasks that were asked for, and those of them that are neither done nor cancelled. */
  readonly tasks: { started: number; open: number };
}

/** Counts another scheduler's tasks. `alter` can delay or fail the one with a given number. */
export function spyScheduler(
  inner: TaskScheduler = inlineScheduler,
  alter: (result: Observable<unknown>, index: number) => Observable<unknown> = (result) => result,
): SpyScheduler {
  const tasks = { started: 0, open: 0 };
  const spy: SpyScheduler & RunsTasks = {
    tasks,
    size: inner.size,
    now: () => inner.now(),
    schedule: inner.schedule.bind(inner),
    run: (task) => {
      const result = alter((inner as TaskScheduler & RunsTasks).run(task), tasks.started++);
      return defer(() => (tasks.open++, result)).pipe(finalize(() => tasks.open--));
    },
  };
  return spy;
}
