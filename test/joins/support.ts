import { defer, type Observable } from 'rxjs';
import { fromRows, inlineScheduler, type Edf, type TaskScheduler } from 'ballpark';

export function table<Row extends object>(
  length: number,
  row: (i: number) => Row,
  options: { clusteredBy?: keyof Row & string } = {},
): Edf<Row> {
  return fromRows(
    Array.from({ length }, (_, i) => row(i)),
    options,
  );
}

export interface SeenTask {
  readonly branches: readonly (readonly { readonly kind: string; readonly table?: object }[])[];
}

interface RunsTasks {
  run(task: SeenTask): Observable<unknown>;
}

/** Runs tasks inline, and keeps them in the order in which they started. */
export function recordingScheduler(): TaskScheduler & { readonly seen: SeenTask[] } {
  const seen: SeenTask[] = [];
  const inner = inlineScheduler as TaskScheduler & RunsTasks;
  const recorder = {
    seen,
    size: inner.size,
    now: () => inner.now(),
    schedule: inner.schedule.bind(inner),
    run: (task: SeenTask) => defer(() => (seen.push(task), inner.run(task))),
  };
  return recorder;
}

export function stepsIn(tasks: readonly SeenTask[]): SeenTask['branches'][number] {
  return tasks.flatMap((task) => task.branches.flat());
}
