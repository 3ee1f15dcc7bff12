import type { Task, TaskScheduler } from '@ballpark/core';
import { nextTurn } from './next-turn.js';
import { QueueingScheduler } from './queueing-scheduler.js';
import { attemptTask, type Attempt } from './remote-task.js';

class InlineScheduler extends QueueingScheduler {
  protected async execute(task: Task, isCancelled: () => boolean): Promise<Attempt | undefined> {
    await nextTurn();
    return isCancelled() ? undefined : attemptTask(task);
  }
}

/**
 * Runs partitions on the calling thread, one for each turn of the event loop.
 *
 * @example query.pipe(withOptions({ scheduler: inlineScheduler }))
 * @see {@link workerPool}
 */
export const inlineScheduler: TaskScheduler = new InlineScheduler(1, 1);
