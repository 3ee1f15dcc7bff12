import { defaultIfEmpty, EMPTY, map, scan, takeWhile, tap, type Observable } from 'rxjs';
import type { Batch, Partition, Snapshot, Step } from '@ballpark/core';
import { expansionAt } from '@ballpark/inference';
import { namesOf } from '../plan/plan.js';
import { partitionsOf, rowsIn, type ScanNode } from '../plan/scan-node.js';
import { DEFAULT_SEED, type RunOptions } from './options.js';
import { orderedMap } from './ordered-map.js';
import { shuffled } from './shuffle.js';
import { readSink, type Sink, type Stage } from './stage.js';

// Enough that no worker waits while the result before its own is late, or is being merged.
const TASKS_PER_WORKER = 3;

/** Runs the steps on each partition as a task, and merges the results in the order of the draw. */
export function scanStage(
  node: ScanNode,
  steps: readonly Step[],
  sink: Sink,
  options: RunOptions & { readonly runId: string },
): Stage {
  // A limit wants the first rows, not a sample, and probably needs few partitions.
  const stopsEarly = sink.fullness !== undefined;
  const { runId, seed = DEFAULT_SEED, order = stopsEarly ? 'file' : 'random' } = options;
  const partitions = order === 'file' ? partitionsOf(node) : shuffled(partitionsOf(node), seed);
  const totalRows = rowsIn(partitions);
  const scheduler = options.scheduler ?? node.defaultScheduler(totalRows);
  const window = TASKS_PER_WORKER * scheduler.size;
  const columns = namesOf(node.schema);

  let rowsRead = 0;
  let latest: Snapshot | undefined;
  const isFinal = (): boolean => rowsRead === totalRows || sink.fullness?.() === 1;
  const run = (partition: Partition): Observable<{ batch: Batch; rows: number }> =>
    scheduler
      .run({ runId, location: partition.locate(columns), steps })
      .pipe(map((batch) => ({ batch, rows: partition.numRows })));
  const results = isFinal()
    ? EMPTY
    : orderedMap(partitions, run, (done) => (stopsEarly ? Math.min(window, done + 1) : window));

  return {
    changes: results.pipe(
      scan((merged, { batch, rows }) => (sink.add(batch), merged + rows), 0),
      tap((merged) => ([rowsRead, latest] = [merged, undefined])),
      takeWhile(() => !isFinal(), true),
      defaultIfEmpty(0),
    ),
    isFinal,
    snapshot: () => {
      const progress = totalRows === 0 ? 1 : rowsRead / totalRows;
      const { warnings } = node.table;
      const status = { progress, isFinal: isFinal(), expansion: expansionAt(progress), warnings };
      return (latest ??= readSink(sink, status, true));
    },
  };
}
