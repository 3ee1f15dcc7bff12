import { combineLatest, takeWhile } from 'rxjs';
import type { Origin, Snapshot } from '@ballpark/core';
import { carriedThrough, growthAfter } from './carried-uncertainty.js';
import { Conveyor, whenReady } from './conveyor.js';
import type { Feed } from './flow.js';
import { readSink, type Sink, type SinkFactory, type Stage } from './stage.js';

/** What has been made of one version of the input. */
class Derivation {
  readonly sink: Sink;
  readonly #conveyor: Conveyor;
  readonly #log: Snapshot['log'];
  readonly #isProvisional: boolean;
  #consumed = 0;
  #isFinished = false;

  constructor(
    private readonly feed: Feed<Stage>,
    createSink: SinkFactory,
    first: Snapshot,
  ) {
    const evaluation = { isProvisional: !feed.isAppendOnly && !first.isFinal };
    this.sink = createSink(evaluation);
    this.#conveyor = new Conveyor(feed.links, evaluation, { snapshot: first });
    this.#log = first.log;
    this.#isProvisional = evaluation.isProvisional;
  }

  canContinueWith({ log, count, isFinal }: Snapshot): boolean {
    const isSameVersion =
      log === this.#log && count >= this.#consumed && !(this.#isProvisional && isFinal);
    return isSameVersion && !(this.#isFinished && count > this.#consumed);
  }

  catchUp(snapshot: Snapshot): void {
    const carry = (index: number | undefined, isLast: boolean): void => {
      const batch = index === undefined ? undefined : snapshot.log[index];
      const origin: Origin = (batch ?? snapshot.log[snapshot.count - 1])?.origin ?? {};
      const place = { partition: origin.partition, snapshot };
      for (const partial of this.#conveyor.carry(
        batch && { batch, asides: [] },
        origin,
        place,
        isLast,
      )) {
        this.sink.add(partial);
      }
    };
    while (this.#consumed < snapshot.count && this.sink.fullness?.() !== 1)
      carry(this.#consumed++, false);
    // Rows that will be revised anyway need not wait for the end.
    const hasEnded = snapshot.isFinal || !this.feed.isAppendOnly;
    if (hasEnded && this.#conveyor.holdsRowsBack && !this.#isFinished) {
      this.#isFinished = true;
      carry(undefined, true);
    }
  }

  read(snapshot: Snapshot): Snapshot {
    const growth = growthAfter(this.feed.links, snapshot.growth);
    const expansion = growth.expansion * this.#conveyor.heldExpansion;
    return readSink(
      this.sink,
      {
        ...snapshot,
        growth: { ...growth, expansion },
        uncertainty: carriedThrough(this.feed, snapshot),
      },
      this.feed.isAppendOnly,
    );
  }
}

/**
 * Runs steps over another stage's rows, on the calling thread. New partials are added to what is
 * there, and a new version starts afresh.
 */
export function derivedStage(
  feed: Feed<Stage>,
  createSink: SinkFactory,
  stopsEarly: boolean,
): Stage {
  const input = feed.from;
  let derivation: Derivation | undefined;
  let latest: { readonly from: Snapshot; readonly snapshot: Snapshot } | undefined;

  const catchUp = (from: Snapshot): Derivation => {
    if (!derivation?.canContinueWith(from)) derivation = new Derivation(feed, createSink, from);
    derivation.catchUp(from);
    return derivation;
  };
  const isFull = (): boolean =>
    stopsEarly && feed.isAppendOnly && catchUp(input.snapshot()).sink.fullness?.() === 1;

  return {
    changes: combineLatest([whenReady(feed.links), input.changes]).pipe(
      takeWhile(() => !isFull(), true),
    ),
    isFinal: () => input.isFinal() || isFull(),
    snapshot: () => {
      const from = input.snapshot();
      if (latest?.from !== from) latest = { from, snapshot: catchUp(from).read(from) };
      return latest.snapshot;
    },
  };
}
