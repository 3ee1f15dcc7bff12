import type { Spans } from './spans.js';

/** The slots that `slide` needs after those of the rows. */
export const SPARE_SLOTS = 2;

/** Summaries of runs of rows, in numbered slots. At first, each row's slot sums up that row alone. */
export interface Summaries {
  clear(slot: number): void;
  /** Extends a slot by the rows of another, which follow its own. */
  merge(slot: number, other: number): void;
  /** Takes a slot as the result for a position. */
  finish(position: number, slot: number): void;
}

/**
 * Sums up each frame in constant amortized time, as a queue made of two stacks does. Nothing is ever
 * subtracted, so a huge value or a NaN leaves no trace once it has left the frame.
 */
export function slide({ starts, ends }: Spans, summaries: Summaries): void {
  // Each slot before the pivot covers the rows from its own up to the pivot. `tail` covers the rest.
  const [tail, whole] = [starts.length, starts.length + 1];
  let [pivot, added] = [0, 0];
  for (let i = 0; i < starts.length; i++) {
    const [start, end] = [starts[i], ends[i]];
    if (start >= pivot) {
      for (let row = end - 2; row >= start; row--) summaries.merge(row, row + 1);
      pivot = added = end;
      summaries.clear(tail);
    }
    while (added < end) summaries.merge(tail, added++);
    summaries.clear(whole);
    if (start < pivot) summaries.merge(whole, start);
    summaries.merge(whole, tail);
    summaries.finish(i, whole);
  }
}
