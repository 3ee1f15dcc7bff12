import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import {
  BallparkError,
  checkOptionNames,
  checkWholeNumber,
  messageOf,
  type Batch,
  type Task,
  type TaskScheduler,
} from '@ballpark/core';
import { QueueingScheduler } from './queueing-scheduler.js';
import type { Reply } from './reply.js';

export interface WorkerPoolOptions {
  /** The number of threads. The default is one for each core, up to 16. */
  readonly size?: number;
}

export interface WorkerPool extends TaskScheduler {
  /** Ends the threads once their tasks are done. A later query starts them again. */
  close(): Promise<void>;
}

// The second waits in the thread's inbox, so that the thread need not wait for the main one.
const TASKS_PER_THREAD = 2;
// More would outrun the one thread that merges their results.
const MOST_THREADS_BY_DEFAULT = 16;
// A new thread must compile every kernel again, so an idle one is kept for a good while.
const IDLE_MS = 120_000;

async function startThreads(size: number): Promise<Piscina<Task, Reply>> {
  const { Piscina } = await import('piscina');
  const threads = new Piscina<Task, Reply>({
    // The build puts the worker beside the bundle that this file becomes part of.
    filename: new URL('./worker.js', import.meta.url).href,
    minThreads: 0,
    idleTimeout: IDLE_MS,
    maxThreads: size,
    concurrentTasksPerWorker: TASKS_PER_THREAD,
    // Waiting on atomics would stop the timers that empty a thread's caches.
    atomics: 'disabled',
    recordTiming: false,
    // Flags such as --input-type or a loader are meant for the user's own program.
    execArgv: [],
  });
  // A thread's failure also rejects its tasks, which is where it is reported.
  threads.on('error', () => undefined);
  return threads;
}

class ThreadScheduler extends QueueingScheduler implements WorkerPool {
  #threads: Promise<Piscina<Task, Reply>> | undefined;

  protected async execute(task: Task, isCancelled: () => boolean): Promise<Batch | undefined> {
    let reply: Reply;
    try {
      const threads = await (this.#threads ??= startThreads(this.size));
      if (isCancelled()) return undefined;
      reply = await threads.run(task);
    } catch (cause) {
      throw new BallparkError('WORKER_FAILED', `A worker thread failed: ${messageOf(cause)}`, {
        cause,
      });
    }
    if ('batch' in reply) return reply.batch;
    throw new BallparkError(reply.code, reply.message, { cause: reply.stack });
  }

  async close(): Promise<void> {
    const threads = this.#threads;
    this.#threads = undefined;
    await (await threads)?.close();
  }
}

/**
 * A scheduler that runs partitions on its own worker threads. They start with the first task and
 * never keep the process alive. Queries share one such pool unless they are given another.
 *
 * @example query.pipe(withOptions({ scheduler: workerPool({ size: 4 }) }))
 * @see {@link inlineScheduler}
 */
export function workerPool(options: WorkerPoolOptions = {}): WorkerPool {
  checkOptionNames('workerPool()', options, ['size']);
  const { size = Math.min(availableParallelism(), MOST_THREADS_BY_DEFAULT) } = options;
  checkWholeNumber("A pool's size", size, 1);
  return new ThreadScheduler(size, size * TASKS_PER_THREAD);
}
