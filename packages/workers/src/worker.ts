import type { Task } from '@ballpark/core';
import { attemptTask } from './remote-task.js';
import { failureReply, type Reply } from './reply.js';

/** What each thread of a pool runs for a task. */
export default async function runTask(task: Task): Promise<Reply> {
  try {
    // Copied, not transferred: after one transfer, V8 checks for it in every typed-array access.
    return await attemptTask(task);
  } catch (error) {
    return failureReply(error);
  }
}
