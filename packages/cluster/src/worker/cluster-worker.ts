import { randomUUID } from 'node:crypto';
import { checkOptionNames, describeValue, invalidArgument } from '@ballpark/core';
import { workerPool } from '@ballpark/workers';
import { loadLibraries } from '../libraries.js';
import { BEAT_MS, JOBS_PER_THREAD, PREFIX, queueName, type Order } from '../protocol.js';
import { addressOf, redisFailed } from '../redis/address.js';
import { BLOCK_SECONDS, connect, waitAtMost, GRACE_MS } from '../redis/connection.js';
import { keysOf, renew } from '../redis/expiry.js';
import { announce, withdraw } from '../redis/roster.js';
import { ownVersion } from '../version.js';
import { Confinement } from './confinement.js';
import { Processor } from './processor.js';
import { Runs } from './runs.js';

export interface ClusterWorkerOptions {
  /** The number of threads. The default is one for each core, up to 16. */
  readonly size?: number | undefined;
  /** The only folders and URL prefixes that it may read. By default it reads all that the process can. */
  readonly allow?: readonly string[] | undefined;
  /** Hears of trouble that the worker outlives, such as a lost connection. */
  readonly onError?: ((error: Error) => void) | undefined;
}

export interface ClusterWorker {
  /** The number of threads. */
  readonly size: number;
  /** Takes no more tasks, finishes those that it has, and disconnects. */
  close(): Promise<void>;
}

// With BullMQ's defaults, a dead worker's jobs would wait for up to a minute. Tasks run on other
// threads, so this one is free to renew short locks.
const RECOVERY = {
  lockDuration: 5000,
  stalledInterval: 2000,
  maxStalledCount: 3,
  runRetryDelay: 500,
  drainDelay: BLOCK_SECONDS,
};
// A job whose data has expired has lost its own wish to be removed.
const KEEP_NONE = { removeOnComplete: { count: 0 }, removeOnFail: { count: 0 } };
// Any job that takes longer is left to stall, and goes to another worker.
const CLOSING_MS = 10_000;

/**
 * Serves the tasks of every `clusterScheduler` on a Redis server, until it is closed. It resolves once
 * it is connected, and from then on outlasts any loss of the connection.
 *
 * @example const worker = await clusterWorker('redis://queue:6379', { allow: ['/data'] });
 * @see {@link clusterScheduler}
 */
export async function clusterWorker(
  url: string,
  options: ClusterWorkerOptions = {},
): Promise<ClusterWorker> {
  checkOptionNames('clusterWorker()', options, ['size', 'allow', 'onError']);
  const { size, allow, onError = () => undefined } = options;
  if (typeof onError !== 'function')
    throw invalidArgument(`The option onError must be a function, not ${describeValue(onError)}.`);
  const address = addressOf(url);
  const confinement = allow === undefined ? undefined : new Confinement(allow);
  const pool = workerPool(size === undefined ? {} : { size });
  const member = { id: randomUUID(), version: ownVersion(), threads: pool.size };
  const libraries = await loadLibraries();

  let trouble: unknown = 'it does not answer';
  let report = (error: unknown): void => void (trouble = error);
  const redis = connect(libraries, address, (error) => report(error));
  let isAnnounced = false;
  await waitAtMost(
    GRACE_MS,
    announce(redis, member).then(() => (isAnnounced = true), report),
  );
  if (!isAnnounced) {
    redis.disconnect();
    throw redisFailed(address, trouble);
  }
  report = (error) => onError(redisFailed(address, error));

  const runs = new Runs(redis);
  const processor = new Processor(redis, runs, pool, confinement);
  const worker = new libraries.Worker<Order>(
    queueName(member.version),
    (job) => processor.process(job),
    {
      connection: redis,
      prefix: PREFIX,
      concurrency: JOBS_PER_THREAD * pool.size,
      ...RECOVERY,
      ...KEEP_NONE,
    },
  );
  worker.on('error', report);
  worker.on('failed', (job, error) => {
    if (job?.finishedOn) processor.giveUp(job, error).catch(report);
  });

  const beats = setInterval(() => {
    if (redis.status !== 'ready') return;
    Promise.all([announce(redis, member), renew(redis, keysOf(worker)), runs.dropEnded()]).catch(
      report,
    );
  }, BEAT_MS);

  const leave = async (): Promise<void> => {
    await Promise.all([withdraw(redis, member), worker.close()]);
    await renew(redis, keysOf(worker));
  };
  const close = async (): Promise<void> => {
    clearInterval(beats);
    await waitAtMost(redis.status === 'ready' ? CLOSING_MS : 0, leave());
    report = () => undefined;
    redis.disconnect();
    // A task that still waits, or fetches, would start the pool's threads again.
    runs.dropAll();
    await pool.close();
  };
  let closed: Promise<void> | undefined;
  return { size: pool.size, close: () => (closed ??= close()) };
}
