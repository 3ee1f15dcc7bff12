import {
  concat,
  defer,
  filter,
  from,
  map,
  merge,
  share,
  shareReplay,
  switchMap,
  takeWhile,
  type Observable,
} from 'rxjs';
import type { Outcome, Task, TaskScheduler } from '@ballpark/core';
import type { ScanNode } from '../plan/scan-node.js';
import { bundleSizeAt } from './bundles.js';
import { whenReady } from './conveyor.js';
import { orderOfDraws, rowsOfDraw } from './draws.js';
import type { Feed, Lowering } from './flow.js';
import { DEFAULT_SEED } from './options.js';
import { orderedMap, windowFor } from './ordered-map.js';
import { portionSupply, type Portion } from './portions.js';
import { Overturned } from './revisions.js';
import { ScanConsumer, type Branch } from './scan-consumer.js';
import type { Sink, Stage } from './stage.js';

/** A finished task. */
interface Delivery {
  readonly portion: Portion;
  readonly branches: readonly (readonly [ScanConsumer, Branch])[];
  readonly outcomes: readonly Outcome[];
}

/**
 * Scans that run at the same time. They share one sequence of tasks, so a partition that several
 * want is decoded once, and the order of all merges follows from the seed alone.
 */
export class Phase {
  readonly #consumers: ScanConsumer[] = [];
  /** Emits once the links are ready, and the consumers have started. */
  readonly #started: Observable<void>;
  /** The consumers that each merge has changed. */
  readonly #merges: Observable<readonly ScanConsumer[]>;
  #lastTask: Task | undefined;

  constructor(
    private readonly options: Lowering['options'] & { readonly runId: string },
    /** It fills a limit, which wants the first rows and probably needs few partitions. */
    private readonly stopsEarly = false,
  ) {
    const links = defer(() =>
      whenReady(this.#consumers.flatMap(({ feeds }) => feeds.flatMap((feed) => feed.links))),
    );
    this.#started = links.pipe(
      map(() => this.#consumers.forEach((consumer) => consumer.start())),
      shareReplay({ bufferSize: 1, refCount: true }),
    );
    this.#merges = this.#started.pipe(
      switchMap(() => this.#run()),
      share(),
    );
  }

  /** All stages must be added before any is subscribed to. */
  add(feeds: readonly Feed<ScanNode>[], sink: Sink): Stage {
    const consumer = new ScanConsumer(feeds, sink, this.options);
    this.#consumers.push(consumer);
    const merges = this.#merges.pipe(filter((changed) => changed.includes(consumer)));
    const { arrivals } = consumer;
    const changes: Observable<unknown> = arrivals
      ? merge(merges, this.#started.pipe(switchMap(() => arrivals)))
      : merges;
    return {
      changes: changes.pipe(takeWhile(() => !consumer.isFinal(), true)),
      isFinal: () => consumer.isFinal(),
      snapshot: () => consumer.snapshot(),
    };
  }

  #run(): Observable<readonly ScanConsumer[]> {
    const { stopsEarly } = this;
    const { seed = DEFAULT_SEED, order = stopsEarly ? 'file' : 'random' } = this.options;
    const finished = this.#consumers.filter((consumer) => consumer.isFinal());
    const scans = this.#consumers
      .filter((consumer) => !finished.includes(consumer))
      .map((consumer) => consumer.scans);
    const draws = orderOfDraws(scans, order === 'random' ? seed : undefined);
    const rows = draws.reduce((sum, draw) => sum + rowsOfDraw(draw), 0);
    const scheduler =
      this.options.scheduler ?? this.#consumers[0].feeds[0].from.defaultScheduler(rows);
    const tasksAtOnce = Math.min(scheduler.size, draws.length);
    const startedAt = performance.now();
    let bundleSize = 1;
    const window = (done: number): number => {
      const forNetwork = this.#lastTask && scheduler.lookahead?.(this.#lastTask, done);
      const headway = {
        done,
        left: draws.length - done,
        elapsedMs: performance.now() - startedAt,
        workers: scheduler.size,
      };
      bundleSize = forNetwork ? 1 : bundleSizeAt(headway, scheduler.bundleMs ?? 0);
      return forNetwork ?? bundleSize * windowFor(scheduler);
    };
    const deliveries = orderedMap(
      portionSupply(draws),
      (portion) => this.#read(portion, tasksAtOnce, (task) => scheduler.run(task, bundleSize)),
      (done) => (stopsEarly ? Math.min(window(done), done + 1) : window(done)),
    );
    // Never at once, so that every stage of the phase has subscribed by then.
    const start = from(Promise.resolve(finished));
    return concat(start, deliveries.pipe(map(mergeAll)));
  }

  #read(portion: Portion, tasksAtOnce: number, run: TaskScheduler['run']): Observable<Delivery> {
    const branches = this.#consumers.flatMap((consumer) =>
      consumer.branchesFor(portion, tasksAtOnce).map((branch) => [consumer, branch] as const),
    );
    const columns = [...new Set(branches.flatMap(([, branch]) => branch.columns))];
    const task = {
      runId: this.options.runId,
      location: portion.piece.locate(columns),
      branches: branches.map(([, branch]) => branch.steps),
    };
    this.#lastTask = task;
    return run(task).pipe(map((outcomes) => ({ portion, branches, outcomes })));
  }
}

function mergeAll({ portion: { piece, table }, branches, outcomes }: Delivery): ScanConsumer[] {
  if (piece.accept?.(outcomes[0].report) === false) throw new Overturned(table);
  branches.forEach(([, branch], i) => branch.merge(outcomes[i]));
  return branches.map(([consumer]) => consumer);
}
