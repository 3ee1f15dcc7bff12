import { toBallparkError, type Task } from '@ballpark/core';
import { attemptTask } from './remote-task.js';
import type { Reply } from './reply.js';

/** What each thread of a pool runs for a task. */
export default async function runTask(task: Task): Promise<Reply> {
  try {
    // Copied, not transferred: after one transfer, V8 checks for it in every typed-array access.
    return await attemptTask(task);
  } catch (error) {
    const { code, message, stack, cause } = toBallparkError(error);
    return { code, message, stack: (cause as Error | undefined)?.stack ?? stack };
  }
}
