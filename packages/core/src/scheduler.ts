import type { Observable, SchedulerLike } from 'rxjs';
import type { Batch } from './columns/column.js';
import type { PartitionLocation } from './partition.js';

/** One stage of a task, as plain data. The operators define the kinds. */
export interface Step {
  readonly kind: string;
}

/** One partition and the steps up to the next merge. Plain data, so it can run on any thread. */
export interface Task {
  readonly runId: string;
  readonly location: PartitionLocation;
  /** A run of steps for each part of the query that reads this partition. */
  readonly branches: readonly (readonly Step[])[];
}

/** What one branch of a task gives. */
export interface Outcome {
  readonly batch: Batch;
  /** By step: what it set aside for the calling thread, such as groups that are not finished. */
  readonly asides: readonly unknown[];
  /** What the partition's reader found out. */
  readonly report?: unknown;
}

/** An RxJS scheduler that also runs the partitions of a query. */
export interface TaskScheduler extends SchedulerLike {
  /** How many tasks it runs at once. */
  readonly size: number;
  /**
   * How much of a thread's time to send in one message, whose cost its tasks then share.
   * @internal
   */
  readonly bundleMs?: number;
  /**
   * Emits the task's result and completes. Unsubscribing drops a task that has not started. It may
   * travel in a bundle of `bundleSize` tasks of its run.
   * @internal
   */
  run(task: Task, bundleSize?: number): Observable<readonly Outcome[]>;
  /**
   * How many tasks like this one to keep under way once `done` are merged, if they wait for a network.
   * @internal
   */
  lookahead?(task: Task, done: number): number | undefined;
}
