export { availableParallelism as coreCount } from 'node:os';
import type { Piscina } from 'piscina';
import type { Task } from '@ballpark/core';
import { BUNDLES_PER_THREAD } from './messages.js';
import type { Reply } from './reply.js';

// A new thread must compile every kernel again, so an idle one is kept for a good while.
const IDLE_MS = 120_000;

export interface Threads {
  run(tasks: readonly Task[]): Promise<Reply[]>;
  /** Waits for the tasks, and then for the threads to end. No task may follow. */
  close(): Promise<void>;
}

/**
 * If the last thread dies before it has taken a task, piscina leaves the queue waiting for ever. This
 * fails those tasks, and gives a way to ask why the thread died.
 */
function failStrandedTasks(pool: Piscina<readonly Task[], Reply[]>): () => unknown {
  let cause: unknown;
  pool.on('error', (error: unknown) => (cause = error));
  pool.on('workerCreate', () => (cause = undefined));
  // The event comes just before the thread is taken off the list.
  pool.on('workerDestroy', () =>
    queueMicrotask(() => {
      if (pool.threads.length === 0 && pool.queueSize > 0) void pool.destroy();
    }),
  );
  return () => cause;
}

/** Up to `size` threads, each started when there is a task for it. */
export async function createThreads(size: number): Promise<Threads> {
  const { Piscina } = await import('piscina');
  const pool = new Piscina<readonly Task[], Reply[]>({
    // The build puts the worker beside the bundle that this file becomes part of.
    filename: new URL('./worker.js', import.meta.url).href,
    minThreads: 0,
    idleTimeout: IDLE_MS,
    maxThreads: size,
    concurrentTasksPerWorker: BUNDLES_PER_THREAD,
    // Waiting on atomics would stop the timers that empty a thread's caches.
    atomics: 'disabled',
    recordTiming: false,
    // Flags such as --input-type or a loader are meant for the user's own program.
    execArgv: [],
  });
  const startFailure = failStrandedTasks(pool);
  const running = new Set<Promise<Reply[]>>();
  return {
    run: async (tasks) => {
      const reply = pool.run(tasks);
      running.add(reply);
      try {
        return await reply;
      } catch (error) {
        throw startFailure() ?? error;
      } finally {
        running.delete(reply);
      }
    },
    // Not piscina's own close(), which fails any task that takes more than 30 s.
    close: async () => {
      await Promise.allSettled(running);
      await pool.destroy();
    },
  };
}
