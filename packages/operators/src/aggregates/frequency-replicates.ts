import {
  gather,
  INT32,
  numberColumn,
  rowRange,
  take,
  type Column,
  type DataType,
} from '@ballpark/core';
import {
  applySignsAcross,
  newReplicates,
  positiveColumns,
  REPLICATES,
  type Replicates,
} from '@ballpark/inference';
import { sortRows } from '../kernels/sort-rows.js';
import { bucketsInMask } from '../uncertainty/history.js';
import { reweighted, type Resampled, type Resampling } from '../uncertainty/resampling.js';
import { doubles } from './aggregate-function.js';

// Past this many distinct values, neighbours are weighted together. That only widens an interval.
const MOST_VALUES_WEIGHTED = 2 ** 16;
const LEAST_VALUES_PER_GROUP = 64;

/** The rows of the table that belong to the selected groups, and the place of every row's group. */
function selectedPairs({ merged, groups }: Resampling): [pairs: Int32Array, places: Int32Array] {
  const places = gather(groups.places, new Int32Array(doubles(merged[0])));
  const pairs = new Int32Array(places.length);
  let count = 0;
  for (let pair = 0; pair < places.length; pair++) if (places[pair] >= 0) pairs[count++] = pair;
  return [pairs.subarray(0, count), places];
}

/** For each row of the table, a bit for each bucket that it came up in. */
function bucketsOfPairs({ merged, contributions }: Resampling): Int32Array {
  const masks = new Int32Array(merged[0].length);
  for (const { column, targets } of contributions)
    for (let i = 0; i < targets.length; i++) masks[targets[i]] |= 1 << column;
  return masks;
}

const POSITIVE_MASKS = Int32Array.from({ length: REPLICATES }, (_, replicate) =>
  positiveColumns(replicate).reduce((mask, column) => mask | (1 << column), 0),
);

/** The part of a value's count that lies in some of its buckets. */
function shareOf(count: number, buckets: number, kept: number): number {
  return kept === buckets ? count : (count * bucketsInMask(kept)) / bucketsInMask(buckets);
}

/** For the selected groups in each half: the distinct values and the rows, without a table for each. */
export function talliesOfHalves(resampling: Resampling): [distinct: Replicates, rows: Replicates] {
  const [[pairs, places], masks] = [selectedPairs(resampling), bucketsOfPairs(resampling)];
  const counts = doubles(resampling.merged[2]);
  const [distinct, rows] = [0, 1].map(() => newReplicates(resampling.groups.rows.length));
  const spread: number[] = [];
  // Values that lie in one bucket add up by bucket, and the signs then give all halves at once.
  for (let i = 0; i < pairs.length; i++) {
    const pair = pairs[i];
    const column = 31 - Math.clz32(masks[pair]);
    if (masks[pair] === 1 << column && Number.isInteger(counts[pair])) {
      distinct[column][places[pair]]++;
      rows[column][places[pair]] += counts[pair];
    } else spread.push(pair);
  }
  for (const [all, ...signed] of [distinct, rows].map(applySignsAcross)) {
    for (const sums of signed)
      for (let i = 0; i < all.length; i++) sums[i] = (all[i] + sums[i]) / 2;
  }
  POSITIVE_MASKS.forEach((positive, replicate) => {
    for (const pair of spread) {
      if ((masks[pair] & positive) === 0) continue;
      distinct[replicate][places[pair]]++;
      rows[replicate][places[pair]] += shareOf(counts[pair], masks[pair], masks[pair] & positive);
    }
  });
  return [distinct, rows];
}

/** The table of frequencies, for the selected groups, in each replicate. */
export function resampleFrequencies(resampling: Resampling, type: DataType): Resampled {
  const { merged, groups } = resampling;
  const [[pairs, places], counts] = [selectedPairs(resampling), doubles(merged[2])];
  const keysOf = (rows: Int32Array): Column[] => [
    numberColumn(gather(places, rows)),
    take(merged[1], rows),
  ];

  const binned = (): Required<Resampled>['weighted'] => {
    const keys = keysOf(pairs).map((column, i) => ({
      column,
      type: i === 0 ? INT32 : type,
      descending: false,
      nullsFirst: false,
    }));
    const sorted = gather(pairs, sortRows(keys, pairs.length));
    const width = Math.ceil(
      pairs.length / Math.max(MOST_VALUES_WEIGHTED, LEAST_VALUES_PER_GROUP * groups.rows.length),
    );
    const binOf = new Int32Array(places.length).fill(-1);
    const [firsts, totals]: number[][] = [[], []];
    sorted.forEach((pair, i) => {
      const isNew = i % width === 0 || places[pair] !== places[sorted[i - 1]];
      if (isNew) totals[firsts.push(pair) - 1] = 0;
      totals[(binOf[pair] = firsts.length - 1)] += counts[pair];
    });
    const bins = { rows: rowRange(0, firsts.length), places: binOf };
    const weighted = reweighted(
      resampling,
      bins,
      (bin) => totals[bin],
      ({ state }) => doubles(state[2]),
    );
    const binKeys = keysOf(Int32Array.from(firsts));
    return (replicate) => [
      ...binKeys,
      numberColumn(weighted(replicate).map((count) => Math.max(0, count))),
    ];
  };

  let weighted: Resampled['weighted'];
  let masks: Int32Array | undefined;
  return {
    weighted: (replicate) => (weighted ??= binned())(replicate),
    half: (replicate) => {
      const all = (masks ??= bucketsOfPairs(resampling));
      const positive = POSITIVE_MASKS[replicate];
      const [rows, shares] = [new Int32Array(pairs.length), new Float64Array(pairs.length)];
      let kept = 0;
      for (let i = 0; i < pairs.length; i++) {
        const pair = pairs[i];
        if ((all[pair] & positive) === 0) continue;
        rows[kept] = pair;
        shares[kept++] = shareOf(counts[pair], all[pair], all[pair] & positive);
      }
      return [...keysOf(rows.subarray(0, kept)), numberColumn(shares.subarray(0, kept))];
    },
  };
}
