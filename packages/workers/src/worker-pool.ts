import { checkOptionNames, checkWholeNumber, type Task, type TaskScheduler } from '@ballpark/core';
import { BUNDLES_PER_THREAD } from './messages.js';
import { nextTurn } from './next-turn.js';
import { QueueingScheduler, type Result } from './queueing-scheduler.js';
import { failureOf, type Reply } from './reply.js';
import { Retries } from './retries.js';
import { coreCount, createThreads, type Threads } from './threads.js';

export interface WorkerPoolOptions {
  /** The number of threads. The default is one for each core, up to 16. */
  readonly size?: number;
}

export interface WorkerPool extends TaskScheduler {
  /** Ends the threads once their tasks are done. Any further task starts them again. */
  close(): Promise<void>;
}

// More would outrun the one thread that merges their results.
const MOST_THREADS_BY_DEFAULT = 16;

class ThreadScheduler extends QueueingScheduler implements WorkerPool {
  // Long enough to hide what a message costs, and short enough for cancelling and for other queries' turns.
  readonly bundleMs = 16;
  protected readonly capacity: number;
  readonly #retries = new Retries();
  readonly #bundles = new Set<Promise<Reply[]>>();
  #threads: Promise<Threads> | undefined;
  #closed: Promise<unknown> | undefined;
  #lastTurn = Promise.resolve();

  constructor(readonly size: number) {
    super();
    this.capacity = size * BUNDLES_PER_THREAD;
  }

  protected async execute(tasks: readonly Task[], isCancelled: () => boolean): Promise<Result[]> {
    const running = this.#run(tasks, isCancelled);
    this.#bundles.add(running);
    const replies = await running.finally(() => this.#bundles.delete(running));
    // One bundle for each turn. Node reads a busy port without a pause, so slow merges would
    // otherwise keep timers and signals waiting for as long as the threads stay ahead of them.
    await (this.#lastTurn = this.#lastTurn.then(nextTurn));
    return replies.map((reply) => ('code' in reply ? failureOf(reply) : reply));
  }

  async close(): Promise<void> {
    const closing = this.#threads?.then((threads) => threads.close());
    this.#threads = undefined;
    await (this.#closed = Promise.allSettled([this.#closed, closing, ...this.#bundles]));
  }

  async #run(tasks: readonly Task[], isCancelled: () => boolean): Promise<Reply[]> {
    try {
      const threads = await (this.#threads ??= createThreads(this.size));
      return isCancelled() ? [] : await threads.run(tasks);
    } catch {
      return this.#retries.run(tasks, isCancelled);
    }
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
  const { size = Math.min(coreCount(), MOST_THREADS_BY_DEFAULT) } = options;
  checkWholeNumber("A pool's size", size, 1);
  return new ThreadScheduler(size);
}
