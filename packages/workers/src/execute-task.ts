import { borrowScratch, copyBatch, type Batch, type Task } from '@ballpark/core';
import { readPartition } from '@ballpark/io';
import { runSteps } from '@ballpark/operators';

/** Runs a task on this thread. The result shares no memory with anything else. */
export function executeTask({ runId, location, steps }: Task): Promise<Batch> {
  return borrowScratch(async (scratch) => {
    const frame = await readPartition(location, { runId, scratch });
    return scratch.serve(() => copyBatch(runSteps(frame, steps)));
  });
}
