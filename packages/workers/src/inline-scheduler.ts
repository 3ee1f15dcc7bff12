import type { Task, TaskScheduler } from '@ballpark/core';
import { nextTurn } from './next-turn.js';
import { QueueingScheduler, type Result } from './queueing-scheduler.js';
import { attemptTask } from './remote-task.js';

class InlineScheduler extends QueueingScheduler {
  readonly size = 1;
  protected readonly capacity = 1;

  protected async execute([task]: readonly Task[], isCancelled: () => boolean): Promise<Result[]> {
    await nextTurn();
    return isCancelled() ? [] : [await attemptTask(task)];
  }
}

/**
 * Runs partitions on the calling thread, one for each turn of the event loop.
 *
 * @example query.pipe(withOptions({ scheduler: inlineScheduler }))
 * @see {@link workerPool}
 */
export const inlineScheduler: TaskScheduler = new InlineScheduler();
