import type { Column, FlatColumn } from '@ballpark/core';
import { rowComparator, type Spans } from './spans.js';
import { NO_ROW, takeOrNull } from './take-or-null.js';

/** The greatest value of each frame, or with a `sign` of -1 the least. */
export function movingExtremes(column: FlatColumn, { starts, ends }: Spans, sign: 1 | -1): Column {
  const { valid, length } = column;
  const compare = rowComparator(column);
  // The rows that no later one has beaten, best first. Each goes in and comes out once.
  const queue = new Int32Array(length);
  const best = new Int32Array(length);
  let [head, tail, next] = [0, 0, 0];
  for (let i = 0; i < length; i++) {
    for (; next < ends[i]; next++) {
      if (valid?.[next] === 0) continue;
      while (tail > head && sign * compare(next, queue[tail - 1]) > 0) tail--;
      queue[tail++] = next;
    }
    while (head < tail && queue[head] < starts[i]) head++;
    best[i] = head < tail ? queue[head] : NO_ROW;
  }
  return takeOrNull(column, best);
}
