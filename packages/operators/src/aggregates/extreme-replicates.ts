import { numberColumn } from '@ballpark/core';
import { newReplicates, REPLICATES, signOf, type Replicates } from '@ballpark/inference';
import { byBucket } from '../uncertainty/history.js';
import type { Resampled, Resampling } from '../uncertainty/resampling.js';
import { numbersIn } from './aggregate-function.js';

/** For each column of the matrix of signs, a bit for each replicate that favours it. */
const FAVOURING = Int32Array.from({ length: REPLICATES }, (_, column) => {
  let mask = 0;
  for (let r = 0; r < REPLICATES; r++) if (signOf(r, column) > 0) mask |= 1 << r;
  return mask;
});

function highestBit(mask: number): number {
  return 31 - Math.clz32(mask);
}

/** For each selected group: its extreme in each bucket, and a bit for each bucket that has one. */
function bucketExtremes(
  { contributions, groups }: Resampling,
  sign: number,
): [Replicates, Int32Array] {
  const [buckets, masks] = [newReplicates(groups.rows.length), new Int32Array(groups.rows.length)];
  for (const { column, targets, state } of byBucket(contributions)) {
    const [best, values] = [buckets[column], numbersIn(state[0])];
    for (let i = 0; i < targets.length; i++) {
      const place = groups.places[targets[i]];
      if (place < 0 || Number.isNaN(values[i])) continue;
      if ((masks[place] & (1 << column)) === 0 || sign * values[i] > sign * best[place])
        best[place] = values[i];
      masks[place] |= 1 << column;
    }
  }
  return [buckets, masks];
}

/** The greatest values of each half, or with a `sign` of -1 the least. NaN where a half has none. */
export function resampleExtremes(resampling: Resampling, sign: number): Resampled {
  const [buckets, masks] = bucketExtremes(resampling, sign);
  const halves = newReplicates(masks.length).map((values) => values.fill(NaN));
  // Buckets go from the best down. Each settles about half of the replicates that are left.
  for (let i = 0; i < masks.length; i++) {
    for (let unused = masks[i], open = -1; unused !== 0 && open !== 0;) {
      let best = highestBit(unused);
      for (let rest = unused; rest !== 0; rest &= rest - 1) {
        const column = highestBit(rest & -rest);
        if (sign * buckets[column][i] > sign * buckets[best][i]) best = column;
      }
      const value = buckets[best][i];
      for (let rest = open & FAVOURING[best]; rest !== 0; rest ^= 1 << highestBit(rest))
        halves[highestBit(rest)][i] = value;
      open &= ~FAVOURING[best];
      unused ^= 1 << best;
    }
  }
  return { half: (replicate) => [numberColumn(halves[replicate], undefined, true)] };
}
