import {
  concat,
  defer,
  filter,
  from,
  map,
  share,
  switchMap,
  takeWhile,
  type Observable,
} from 'rxjs';
import type { Outcome, TaskScheduler } from '@ballpark/core';
import type { ScanNode } from '../plan/scan-node.js';
import { whenReady } from './conveyor.js';
import { orderOfDraws, rowsOfDraw, type Draw } from './draws.js';
import type { Feed, Lowering } from './flow.js';
import { DEFAULT_SEED } from './options.js';
import { orderedMap, windowFor } from './ordered-map.js';
import { ScanConsumer, type Branch } from './scan-consumer.js';
import type { Sink, Stage } from './stage.js';

/** Each branch of a finished task, with the consumer that it is for. */
type Delivery = readonly (readonly [ScanConsumer, Branch, Outcome])[];

/**
 * Scans that run at the same time. They share one sequence of tasks, so a partition that several
 * want is decoded once, and the order of all merges follows from the seed alone.
 */
export class Phase {
  readonly #consumers: ScanConsumer[] = [];
  /** The consumers that each merge has changed. */
  readonly #merges: Observable<readonly ScanConsumer[]>;

  constructor(
    private readonly options: Lowering['options'] & { readonly runId: string },
    /** It fills a limit, which wants the first rows and probably needs few partitions. */
    private readonly stopsEarly = false,
  ) {
    const links = defer(() =>
      whenReady(this.#consumers.flatMap(({ feeds }) => feeds.flatMap((feed) => feed.links))),
    );
    this.#merges = links.pipe(
      switchMap(() => this.#run()),
      share(),
    );
  }

  /** All stages must be added before any is subscribed to. */
  add(feeds: readonly Feed<ScanNode>[], sink: Sink): Stage {
    const consumer = new ScanConsumer(feeds, sink, this.options.isModelled ? 'growth' : 'sampling');
    this.#consumers.push(consumer);
    return {
      changes: this.#merges.pipe(
        filter((changed) => changed.includes(consumer)),
        takeWhile(() => !consumer.isFinal(), true),
      ),
      isFinal: () => consumer.isFinal(),
      snapshot: () => consumer.snapshot(),
    };
  }

  #run(): Observable<readonly ScanConsumer[]> {
    const { stopsEarly } = this;
    const { seed = DEFAULT_SEED, order = stopsEarly ? 'file' : 'random' } = this.options;
    for (const consumer of this.#consumers) consumer.start();
    const finished = this.#consumers.filter((consumer) => consumer.isFinal());
    const scans = this.#consumers
      .filter((consumer) => !finished.includes(consumer))
      .map((consumer) => consumer.scans);
    const draws = orderOfDraws(scans, order === 'random' ? seed : undefined);
    const rows = draws.reduce((sum, draw) => sum + rowsOfDraw(draw), 0);
    const scheduler =
      this.options.scheduler ?? this.#consumers[0].feeds[0].from.defaultScheduler(rows);
    const window = windowFor(scheduler);
    const deliveries = orderedMap(
      draws,
      (draw) => this.#read(draw, scheduler),
      (done) => (stopsEarly ? Math.min(window, done + 1) : window),
    );
    // Never at once, so that every stage of the phase has subscribed by then.
    const start = from(Promise.resolve(finished));
    return concat(start, deliveries.pipe(map(mergeAll)));
  }

  #read(draw: Draw, scheduler: TaskScheduler): Observable<Delivery> {
    const branches = this.#consumers.flatMap((consumer) =>
      consumer.branchesFor(draw).map((branch) => [consumer, branch] as const),
    );
    const columns = [...new Set(branches.flatMap(([, branch]) => branch.columns))];
    const task = {
      runId: this.options.runId,
      location: draw.table.partitions[draw.partition].locate(columns),
      branches: branches.map(([, branch]) => branch.steps),
    };
    return scheduler
      .run(task)
      .pipe(map((outcomes) => branches.map((pair, i) => [...pair, outcomes[i]] as const)));
  }
}

function mergeAll(delivery: Delivery): ScanConsumer[] {
  for (const [, branch, outcome] of delivery) branch.merge(outcome);
  return delivery.map(([consumer]) => consumer);
}
