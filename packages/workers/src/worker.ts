import type { Task } from '@ballpark/core';
import { attemptTask } from './remote-task.js';
import { failureReply, type Reply } from './reply.js';
import { withStrayErrors } from './stray-errors.js';

async function attemptEach(tasks: readonly Task[]): Promise<Reply[]> {
  const replies: Reply[] = [];
  for (const task of tasks) replies.push(await attemptTask(task).catch(failureReply));
  // Copied, not transferred: after one transfer, V8 checks for it in every typed-array access.
  return replies;
}

/** What each thread of a pool runs for a bundle of tasks. */
export default function runTasks(tasks: readonly Task[]): Promise<Reply[]> {
  return withStrayErrors(tasks, () => attemptEach(tasks));
}
