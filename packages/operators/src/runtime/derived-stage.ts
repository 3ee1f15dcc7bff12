import { takeWhile } from 'rxjs';
import { Frame, type Snapshot } from '@ballpark/core';
import { runSteps } from '../steps/run-steps.js';
import type { Flow } from './flow.js';
import { readSink, type Sink, type SinkFactory, type Stage } from './stage.js';

/** What has been made of one version of the input. */
interface Progress {
  readonly log: Snapshot['log'];
  readonly isProvisional: boolean;
  readonly sink: Sink;
  consumed: number;
}

/**
 * Runs steps over another stage's rows, on the calling thread. New partials are added to what is
 * there, and a new version starts afresh.
 */
export function derivedStage(input: Stage, flow: Flow, createSink: SinkFactory): Stage {
  let made: Progress | undefined;
  let latest: { readonly from: Snapshot; readonly snapshot: Snapshot } | undefined;

  const catchUp = (from: Snapshot): Sink => {
    const isProvisional = !flow.isAppendOnly && !from.isFinal;
    const evaluation = { isProvisional };
    if (
      made?.log !== from.log ||
      made.isProvisional !== isProvisional ||
      made.consumed > from.count
    ) {
      made = { log: from.log, isProvisional, sink: createSink(evaluation), consumed: 0 };
    }
    while (made.consumed < from.count && made.sink.fullness?.() !== 1) {
      made.sink.add(runSteps(Frame.of(from.log[made.consumed++]), flow.steps, evaluation));
    }
    return made.sink;
  };

  const stopsEarly = flow.isAppendOnly && flow.steps.at(-1)?.kind === 'head';
  const isFull = (): boolean => stopsEarly && catchUp(input.snapshot()).fullness?.() === 1;
  return {
    changes: input.changes.pipe(takeWhile(() => !isFull(), true)),
    isFinal: () => input.isFinal() || isFull(),
    snapshot: () => {
      const from = input.snapshot();
      if (latest?.from !== from) {
        latest = { from, snapshot: readSink(catchUp(from), from, flow.isAppendOnly) };
      }
      return latest.snapshot;
    },
  };
}
