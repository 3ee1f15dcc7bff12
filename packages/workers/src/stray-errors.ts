import { BallparkError, messageOf, type Task } from '@ballpark/core';
import { traceErrors, type Tracer } from './error-tracer.js';
import { modulesOf } from './modules.js';
import { nextTurn } from './next-turn.js';
import { failureReply, type Failure, type Reply } from './reply.js';

// A thread is not told when a run ends.
const MOST_RUNS_KEPT = 256;

const failures = new Map<string, Failure>();
let trace: Tracer | undefined;

function blame(runId: string, cause: unknown): void {
  if (failures.has(runId)) return;
  const message = `The module of mapPartitions() left an uncaught error: ${messageOf(cause)}`;
  failures.set(runId, failureReply(new BallparkError('FUNCTION_FAILED', message, { cause })));
  const [oldest] = failures.keys();
  if (failures.size > MOST_RUNS_KEPT) failures.delete(oldest);
}

/**
 * Runs a bundle. What a user's module throws outside its call, from a timer or a promise, fails the
 * tasks of its run from then on, and spares the thread.
 */
export async function withStrayErrors(
  tasks: readonly Task[],
  run: () => Promise<Reply[]>,
): Promise<Reply[]> {
  if (!tasks.some((task) => modulesOf(task).length > 0)) return run();
  const [{ runId }] = tasks;
  const replies = failures.has(runId) ? [] : await (trace ??= traceErrors(blame))(runId, run);
  // These may be the run's last tasks, and a rejected promise is only reported after this turn.
  await nextTurn();
  await new Promise((resolve) => setTimeout(resolve));
  const failure = failures.get(runId);
  return failure ? tasks.map(() => failure) : replies;
}
