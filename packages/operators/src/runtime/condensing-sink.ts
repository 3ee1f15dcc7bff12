import type { Batch } from '@ballpark/core';
import { appendingSink, type Sink } from './stage.js';

/** Gives one partial that a sink takes as it would all of these. */
export type Condense = (partials: readonly Batch[]) => Batch;

// A partial takes about as much memory as this many rows, apart from its own.
const ROWS_PER_PARTIAL = 64;
const SLACK_ROWS = 4096;

/** Keeps partials for another sink, and condenses them whenever they have doubled. */
export function condensingSink(condense: Condense): Sink {
  let sink = appendingSink(true);
  let held: Batch[] = [];
  let room = SLACK_ROWS;
  return {
    add: (partial) => {
      sink.add(partial);
      held.push(partial);
      room -= partial.length + ROWS_PER_PARTIAL;
      if (room > 0) return;
      const condensed = condense(held);
      [sink, held, room] = [appendingSink(true), [condensed], condensed.length + SLACK_ROWS];
      sink.add(condensed);
    },
    countInto: (tally) => tally.addLog(held),
    read: (input) => sink.read(input),
  };
}
