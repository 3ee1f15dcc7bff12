import { clusterScheduler } from '@ballpark/cluster';
import type { TaskScheduler } from '@ballpark/core';
import { inlineScheduler, workerPool } from '@ballpark/workers';
import type { Settings } from '../arguments/settings.js';
import { UsageError } from '../arguments/usage-error.js';

/** Lends the scheduler that the flags ask for. A cluster's jobs are removed before the process ends. */
export async function withScheduler(
  { cluster, workers, allowed }: Settings,
  use: (scheduler: TaskScheduler | undefined) => Promise<void>,
): Promise<void> {
  if (allowed)
    throw new UsageError('--allow confines a worker, so it goes with "ballpark worker".');
  if (cluster === undefined) {
    if (workers === undefined) return use(undefined);
    return use(workers === 0 ? inlineScheduler : workerPool({ size: workers }));
  }
  if (workers !== undefined)
    throw new UsageError('With --cluster, give --workers to each "ballpark worker" instead.');
  const scheduler = clusterScheduler(cluster);
  await use(scheduler).finally(() => scheduler.close());
}
