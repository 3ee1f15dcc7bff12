import { concat, map, defer, of, type Observable } from 'rxjs';
import type { Arrival, Batch, LivePartition, PartialBatch } from '@ballpark/core';
import { expansionAt } from '@ballpark/inference';
import { EXACT } from '../codegen/expression-loop.js';
import { namesOf } from '../plan/plan.js';
import type { ScanNode } from '../plan/scan-node.js';
import { Conveyor } from './conveyor.js';
import type { Feed } from './flow.js';
import { markForeignErrors } from './foreign-errors.js';
import { Overturned } from './revisions.js';

/**
 * A scan of events. Each batch runs through the links at once and on the calling thread: its source
 * cannot be slowed, so anything that waited for a worker could pile up.
 */
export class EventFeed {
  /** What comes of each batch, and last, of the end. Subscribe once the links are ready. */
  readonly partials: Observable<readonly PartialBatch[]>;
  batches = 0;
  rowsRead = 0;
  hasEnded = false;
  readonly #partition: LivePartition;

  constructor(
    private readonly feed: Feed<ScanNode>,
    runId: string,
    /** Set if other feeds fill the same sink, at their own rate. */
    readonly stratum: string | undefined,
  ) {
    this.#partition = feed.from.table.partitions[0] as LivePartition;
    const arrivals = this.#partition.reserve(runId).pipe(markForeignErrors());
    this.partials = defer(() => {
      const conveyor = new Conveyor(feed.links, EXACT, {});
      const carry = (batch: Batch | undefined): PartialBatch[] =>
        conveyor.carry(batch && { batch, asides: [] }, { stratum }, {}, (this.hasEnded = !batch));
      return concat(
        arrivals.pipe(map((arrival) => carry(this.#read(arrival)))),
        defer(() => of(carry(undefined))),
      );
    });
  }

  get expectedRows(): number {
    return this.hasEnded ? this.rowsRead : Math.max(this.rowsRead, this.#partition.numRows);
  }

  /** Whether the rows so far say anything about those to come. */
  get isForeseeable(): boolean {
    return this.hasEnded || (this.rowsRead > 0 && this.rowsRead < this.expectedRows);
  }

  get expansion(): number {
    return expansionAt(this.rowsRead / this.expectedRows || 1);
  }

  #read(arrival: Arrival): Batch {
    const { table, schema } = this.feed.from;
    const batch = arrival.read(namesOf(schema));
    if (!batch) throw new Overturned(table);
    this.batches++;
    this.rowsRead += arrival.numRows;
    return batch;
  }
}
