import type { Outcome, Task, TaskScheduler } from '@ballpark/core';
import { executeTask } from './execute-task.js';
import { nextTurn } from './next-turn.js';
import { QueueingScheduler } from './queueing-scheduler.js';

class InlineScheduler extends QueueingScheduler {
  protected async execute(
    task: Task,
    isCancelled: () => boolean,
  ): Promise<readonly Outcome[] | undefined> {
    await nextTurn();
    return isCancelled() ? undefined : executeTask(task);
  }
}

/**
 * Runs partitions on the calling thread, one for each turn of the event loop.
 *
 * @example query.pipe(withOptions({ scheduler: inlineScheduler }))
 * @see {@link workerPool}
 */
export const inlineScheduler: TaskScheduler = new InlineScheduler(1, 1);
