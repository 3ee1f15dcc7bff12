import type { Outcome, Snapshot, Step, Uncertainty } from '@ballpark/core';
import { bucketsIn, columnOfDraw, expansionAt, REPLICATES } from '@ballpark/inference';
import { EXACT } from '../codegen/expression-loop.js';
import { namesOf } from '../plan/plan.js';
import { partitionsOf, rowsIn, type ScanNode } from '../plan/scan-node.js';
import { Conveyor } from './conveyor.js';
import { rowsOfDraw, type Draw } from './draws.js';
import type { Feed } from './flow.js';
import { readSink, type Sink } from './stage.js';

/** One scan's share of a task. */
export interface Branch {
  readonly columns: readonly string[];
  readonly steps: readonly Step[];
  merge(outcome: Outcome): void;
}

interface RunningFeed {
  readonly scan: ScanNode;
  readonly conveyor: Conveyor;
  readonly unread: Set<number>;
}

function wantedPartOf({ from, links }: Feed<ScanNode>): ScanNode {
  if (links.some((link) => link.needsEveryPartition)) return from;
  const kept = from.kept.filter((partition) =>
    links.every((link) => link.wantsPartition?.(partition) ?? true),
  );
  return { ...from, kept };
}

/** A sink, and the scans that fill it. */
export class ScanConsumer {
  #totalRows = Infinity;
  #feeds: RunningFeed[] = [];
  readonly #rowsByBucket = new Float64Array(REPLICATES);
  #rowsRead = 0;
  #latest: Snapshot | undefined;

  constructor(
    readonly feeds: readonly Feed<ScanNode>[],
    private readonly sink: Sink,
    private readonly method: Uncertainty['method'],
  ) {}

  /** Once it has started: its scans, less the partitions that no link wants. */
  get scans(): ScanNode[] {
    return this.#feeds.map(({ scan }) => scan);
  }

  /** Once the links are ready. A scan of nothing may still release rows, as an outer join does. */
  start(): void {
    this.#feeds = this.feeds.map((feed) => {
      const scan = wantedPartOf(feed);
      return { scan, conveyor: new Conveyor(feed.links, EXACT), unread: new Set(scan.kept) };
    });
    this.#totalRows = rowsIn(this.scans.flatMap(partitionsOf));
    for (const { conveyor, unread } of this.#feeds) {
      if (unread.size === 0)
        for (const partial of conveyor.carry(undefined, {}, {}, true)) this.sink.add(partial);
    }
  }

  branchesFor(draw: Draw): Branch[] {
    const { table, partition } = draw;
    return this.#feeds
      .filter(({ scan, unread }) => scan.table === table && unread.has(partition))
      .map((feed) => ({
        columns: namesOf(feed.scan.schema),
        steps: feed.conveyor.taskSteps({ partition }),
        merge: (outcome) => this.#merge(feed, draw, outcome),
      }));
  }

  isFinal(): boolean {
    return this.#rowsRead === this.#totalRows || this.sink.fullness?.() === 1;
  }

  snapshot(): Snapshot {
    if (this.#latest) return this.#latest;
    const progress = this.#totalRows === 0 ? 1 : this.#rowsRead / this.#totalRows;
    const held = Math.max(...this.#feeds.map(({ conveyor }) => conveyor.heldExpansion));
    const samples = this.#feeds.map(
      ({ scan: { table } }) => `${table.partitions.length} of ${table.label}`,
    );
    const growth = { expansion: expansionAt(progress) * held, inflation: 1, samples };
    const draws = { rows: this.#rowsByBucket.slice(), fraction: progress };
    const uncertainty = {
      method: this.method,
      buckets: bucketsIn(draws),
      isRowSample: true,
      draws,
    };
    return (this.#latest = readSink(
      this.sink,
      { progress, isFinal: this.isFinal(), growth, uncertainty },
      true,
    ));
  }

  #merge({ conveyor, unread }: RunningFeed, draw: Draw, outcome: Outcome): void {
    const { partition } = draw;
    const origin = { partition, draw: draw.index, drawnRows: rowsOfDraw(draw) };
    unread.delete(partition);
    for (const partial of conveyor.carry(outcome, origin, { partition }, unread.size === 0)) {
      this.sink.add(partial);
    }
    this.#rowsByBucket[columnOfDraw(draw.index)] += rowsOfDraw(draw);
    this.#rowsRead += rowsOfDraw(draw);
    this.sink.observe?.(this.#rowsRead / this.#totalRows);
    this.#latest = undefined;
  }
}
