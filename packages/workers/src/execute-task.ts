import {
  copyBatch,
  withFetchArena,
  withScratch,
  type Frame,
  type Outcome,
  type PartitionLocation,
  type ReadContext,
  type Task,
} from '@ballpark/core';
import { readPartition } from '@ballpark/io';
import { partsWantedBy, prepareSteps, runBranch } from '@ballpark/operators';

/** Runs a task on this thread. The result shares no memory with anything else. */
export function executeTask({ runId, location, branches }: Task): Promise<Outcome[]> {
  return withFetchArena(async (arena) => {
    let report: unknown;
    const context: ReadContext = {
      runId,
      arena,
      fetched: new Map(),
      report: (findings) => (report = findings),
    };
    const read = (where: PartitionLocation): Promise<Frame> => readPartition(where, context);
    const frame = await readPartition(location, {
      ...context,
      partsWanted: partsWantedBy(branches),
    });
    const fetched = await prepareSteps(branches.flat(), read);
    return withScratch(() =>
      branches.map((steps) => {
        const { batch, asides } = runBranch(frame, steps, fetched);
        return { batch: copyBatch(batch), asides, report };
      }),
    );
  });
}
