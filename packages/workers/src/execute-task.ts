import { copyBatch, withFetchArena, withScratch, type Batch, type Task } from '@ballpark/core';
import { readPartition } from '@ballpark/io';
import { runSteps } from '@ballpark/operators';

/** Runs a task on this thread. The result shares no memory with anything else. */
export function executeTask({ runId, location, steps }: Task): Promise<Batch> {
  return withFetchArena(async (arena) => {
    const frame = await readPartition(location, { runId, arena });
    return withScratch(() => copyBatch(runSteps(frame, steps)));
  });
}
