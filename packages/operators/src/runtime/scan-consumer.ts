import { map, merge, share, type Observable } from 'rxjs';
import type { Growth, Outcome, PartialBatch, Snapshot, Step, Uncertainty } from '@ballpark/core';
import { bucketsIn, columnOfDraw, expansionAt, REPLICATES } from '@ballpark/inference';
import { EXACT } from '../codegen/expression-loop.js';
import { restsOnEvents } from '../plan/arrival.js';
import { namesOf } from '../plan/plan.js';
import { partitionsOf, rowsIn, type ScanNode } from '../plan/scan-node.js';
import { Conveyor } from './conveyor.js';
import { rowsOfDraw } from './draws.js';
import { EventFeed } from './event-feed.js';
import type { Feed } from './flow.js';
import type { Portion } from './portions.js';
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
  /** If it reads events: emits after each batch of them. Subscribe once it has started. */
  readonly arrivals: Observable<unknown> | undefined;
  readonly #events: readonly EventFeed[];
  #feeds: RunningFeed[] | undefined;
  #totalRows = 0;
  readonly #rowsByBucket = new Float64Array(REPLICATES);
  #rowsRead = 0;
  #latest: Snapshot | undefined;

  constructor(
    readonly feeds: readonly Feed<ScanNode>[],
    private readonly sink: Sink,
    private readonly run: { readonly runId: string; readonly isModelled: boolean },
  ) {
    this.#events = feeds
      .filter(({ from }) => restsOnEvents(from))
      .map(
        (feed, i) => new EventFeed(feed, run.runId, feeds.length > 1 ? `events ${i}` : undefined),
      );
    if (this.#events.length === 0) return;
    this.arrivals = merge(...this.#events.map(({ partials }) => partials)).pipe(
      map((partials) => this.#add(partials)),
      share(),
    );
  }

  /** Once it has started: its scans of stored rows, less the partitions that no link wants. */
  get scans(): ScanNode[] {
    return this.#feeds?.map(({ scan }) => scan) ?? [];
  }

  /** Once the links are ready. A scan of nothing may still release rows, as an outer join does. */
  start(): void {
    this.#feeds = this.feeds
      .filter(({ from }) => !restsOnEvents(from))
      .map((feed) => {
        const scan = wantedPartOf(feed);
        return { scan, conveyor: new Conveyor(feed.links, EXACT), unread: new Set(scan.kept) };
      });
    this.#totalRows = rowsIn(this.scans.flatMap(partitionsOf));
    for (const { conveyor, unread } of this.#feeds) {
      if (unread.size === 0)
        for (const partial of conveyor.carry(undefined, {}, {}, true)) this.sink.add(partial);
    }
  }

  branchesFor(portion: Portion, tasksAtOnce: number): Branch[] {
    const { table, partition } = portion;
    return (this.#feeds ?? [])
      .filter(({ scan, unread }) => scan.table === table && unread.has(partition))
      .map((feed) => ({
        columns: namesOf(feed.scan.schema),
        steps: feed.conveyor.taskSteps({ partition, tasksAtOnce }),
        merge: (outcome) => this.#merge(feed, portion, outcome),
      }));
  }

  isFinal(): boolean {
    const hasReadAll =
      this.#feeds?.every(({ unread }) => unread.size === 0) &&
      this.#events.every(({ hasEnded }) => hasEnded);
    return hasReadAll || this.sink.fullness?.() === 1;
  }

  snapshot(): Snapshot {
    const progress = this.#progress();
    return (this.#latest ??= readSink(
      this.sink,
      {
        progress,
        isFinal: this.isFinal(),
        growth: this.#growth(progress),
        uncertainty: this.#uncertainty(progress),
      },
      true,
    ));
  }

  #progress(): number | null {
    if (this.feeds.some(({ from }) => from.table.hasUnknownSize)) return null;
    const read = this.#events.reduce((sum, feed) => sum + feed.rowsRead, this.#rowsRead);
    const total = this.#events.reduce((sum, feed) => sum + feed.expectedRows, this.#totalRows);
    return total === 0 ? 1 : read / total;
  }

  #growth(progress: number | null): Growth {
    const held = Math.max(1, ...(this.#feeds ?? []).map(({ conveyor }) => conveyor.heldExpansion));
    const samples = this.feeds.map(
      ({ from: { table } }) => `${table.partitions.length} of ${table.label}`,
    );
    const growth = { expansion: expansionAt(progress) * held, inflation: 1, samples };
    if (progress === null || this.#events[0]?.stratum === undefined) return growth;
    const ofEvents = this.#events.map(
      ({ stratum = '', expansion }) => [stratum, expansion] as const,
    );
    const ofStored = expansionAt(this.#rowsRead / this.#totalRows || 1) * held;
    return { ...growth, strata: new Map([['', ofStored], ...ofEvents]) };
  }

  #uncertainty(progress: number | null): Uncertainty | undefined {
    if (progress === null || !this.#events.every((feed) => feed.isForeseeable)) return undefined;
    const draws = { rows: this.#rowsByBucket.slice(), fraction: progress };
    for (const { batches } of this.#events) draws.rows.fill(1, 0, batches);
    const method = this.run.isModelled ? 'growth' : 'sampling';
    return { method, buckets: bucketsIn(draws), isRowSample: true, draws };
  }

  #merge({ conveyor, unread }: RunningFeed, portion: Portion, outcome: Outcome): void {
    const { partition, index: draw, rows } = portion;
    if (portion.isLast) unread.delete(partition);
    this.#rowsByBucket[columnOfDraw(draw)] += rows;
    this.#rowsRead += rows;
    const origin = { partition, draw, drawnRows: rowsOfDraw(portion) };
    this.#add(conveyor.carry(outcome, origin, { partition }, unread.size === 0));
  }

  #add(partials: readonly PartialBatch[]): void {
    for (const partial of partials) this.sink.add(partial);
    const progress = this.#progress();
    if (progress !== null) this.sink.observe?.(progress);
    this.#latest = undefined;
  }
}
