import { defer, finalize, map, Subject, takeUntil, type Observable } from 'rxjs';
import {
  checkOptionNames,
  checkWholeNumber,
  type Outcome,
  type Task,
  type TaskScheduler,
} from '@ballpark/core';
import { windowFor } from '@ballpark/operators';
import { defaultScheduler, failureOf, QueueingScheduler, type Result } from '@ballpark/workers';
import { loadLibraries, type Libraries } from '../libraries.js';
import { JOBS_PER_THREAD } from '../protocol.js';
import { addressOf, redisFailed, type Address } from '../redis/address.js';
import { Session } from './session.js';
import { canTravel, checkFilesUnchanged, withoutBytes } from './travel.js';

export interface ClusterSchedulerOptions {
  /** How long a running query waits for Redis, or for any worker, to come back. The default is 20,000. */
  readonly timeoutMs?: number | undefined;
}

export interface ClusterScheduler extends TaskScheduler {
  /** Fails any running query, removes its jobs and disconnects. Any further query connects again. */
  close(): Promise<void>;
}

// A job costs the client about 2 ms, so it aims for one in this time, however many threads there are.
const MS_BETWEEN_JOBS = 50;

class QueueScheduler extends QueueingScheduler implements ClusterScheduler {
  /** By run, the tasks that are subscribed to. With the last of them, the run leaves Redis. */
  readonly #openTasks = new Map<string, number>();
  readonly #closings = new Subject<void>();
  #libraries: Promise<Libraries> | undefined;
  #session: Session | undefined;

  constructor(
    private readonly address: Address,
    private readonly timeoutMs: number,
  ) {
    super();
  }

  get size(): number {
    return this.#session?.threads || defaultScheduler(Infinity).size;
  }

  get bundleMs(): number {
    return MS_BETWEEN_JOBS * this.size;
  }

  protected get capacity(): number {
    return JOBS_PER_THREAD * this.size;
  }

  override run(task: Task, bundleSize?: number): Observable<readonly Outcome[]> {
    return defer(() => {
      this.#count(task.runId, 1);
      const result = canTravel(task)
        ? super.run(task, bundleSize)
        : defaultScheduler(Infinity).run(task, bundleSize);
      const failure = this.#closings.pipe(
        map(() => {
          throw redisFailed(this.address, 'the scheduler was closed in the middle of the query');
        }),
      );
      return result.pipe(
        takeUntil(failure),
        finalize(() => this.#count(task.runId, -1)),
      );
    });
  }

  /** A task that stays may hold its bytes, so only as many run ahead as suit this machine. */
  override lookahead(task: Task, done: number): number | undefined {
    if (canTravel(task)) return undefined;
    return super.lookahead(task, done) ?? windowFor(defaultScheduler(Infinity));
  }

  protected override supplierOf(): undefined {}

  protected async execute(tasks: readonly Task[], isCancelled: () => boolean): Promise<Result[]> {
    const libraries = await (this.#libraries ??= loadLibraries());
    if (isCancelled()) return [];
    if (!this.#session || this.#session.isClosed)
      this.#session = new Session(libraries, this.address, this.timeoutMs);
    const reply = await this.#session.run(tasks.map(withoutBytes));
    if (isCancelled()) return [];
    await checkFilesUnchanged(tasks);
    if ('failure' in reply) return tasks.map(() => failureOf(reply.failure));
    return reply.replies.map((each) => ('code' in each ? failureOf(each) : each));
  }

  async close(): Promise<void> {
    this.#closings.next();
    await this.#session?.close();
  }

  #count(runId: string, change: number): void {
    const count = (this.#openTasks.get(runId) ?? 0) + change;
    if (count > 0) return void this.#openTasks.set(runId, count);
    this.#openTasks.delete(runId);
    this.#session?.end(runId);
  }
}

/**
 * A scheduler that runs partitions on the workers that are connected to a Redis server. It connects
 * with the first task, and keeps the process alive only while a query runs.
 *
 * @example query.pipe(withOptions({ scheduler: clusterScheduler('redis://queue:6379') }))
 * @see {@link clusterWorker}
 */
export function clusterScheduler(
  url: string,
  options: ClusterSchedulerOptions = {},
): ClusterScheduler {
  checkOptionNames('clusterScheduler()', options, ['timeoutMs']);
  const { timeoutMs = 20_000 } = options;
  checkWholeNumber('The option timeoutMs', timeoutMs, 1);
  return new QueueScheduler(addressOf(url), timeoutMs);
}
