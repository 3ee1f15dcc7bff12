import { BallparkError, messageOf, quote, type Task } from '@ballpark/core';
import { modulesOf } from './modules.js';
import type { Reply } from './reply.js';
import { createThreads } from './threads.js';

// The first was on a thread that others shared, so it proves nothing.
const MOST_TRIES = 3;

function givenUp(tasks: readonly Task[], cause: unknown): BallparkError {
  const modules = [...new Set(tasks.flatMap(modulesOf))].map(quote).join(' and ');
  const reason = messageOf(cause).replace(/\.$/, '');
  const message = `A worker thread failed on each of ${MOST_TRIES} tries of a task: ${reason}.`;
  return new BallparkError(
    'WORKER_FAILED',
    modules ? `${message} The task calls ${modules}.` : message,
    { cause },
  );
}

async function runOnNewThread(tasks: readonly Task[]): Promise<Reply[]> {
  const thread = await createThreads(1);
  try {
    return await thread.run(tasks);
  } finally {
    await thread.close();
  }
}

async function retry(tasks: readonly Task[], isCancelled: () => boolean): Promise<Reply[]> {
  for (let tries = 2; !isCancelled(); tries++) {
    try {
      return await runOnNewThread(tasks);
    } catch (cause) {
      if (tries === MOST_TRIES) throw givenUp(tasks, cause);
    }
  }
  return [];
}

/**
 * Runs again the bundles whose thread has died. Nothing says which query killed it, so each bundle
 * gets a new thread to itself, where only its own tasks can do it harm.
 */
export class Retries {
  readonly #lastOfRun = new Map<string, Promise<Reply[]>>();

  /** A run's bundles take turns, and those behind one that is given up share its error. */
  run(tasks: readonly Task[], isCancelled: () => boolean): Promise<Reply[]> {
    const [{ runId }] = tasks;
    const before = this.#lastOfRun.get(runId) ?? Promise.resolve();
    const replies = before.then(() => retry(tasks, isCancelled));
    this.#lastOfRun.set(runId, replies);
    return replies.finally(() => {
      if (this.#lastOfRun.get(runId) === replies) this.#lastOfRun.delete(runId);
    });
  }
}
