import {
  gather,
  INT32,
  numberColumn,
  rowRange,
  take,
  type Column,
  type DataType,
} from '@ballpark/core';
import { positiveColumns } from '@ballpark/inference';
import { sortRows } from '../kernels/sort-rows.js';
import { reweighted, type Resampled, type Resampling } from '../uncertainty/resampling.js';
import { doubles } from './aggregate-function.js';

// Past this many distinct values, neighbours are weighted together. That only widens an interval.
const MOST_VALUES_WEIGHTED = 2 ** 16;
const LEAST_VALUES_PER_GROUP = 64;

function countOnes(mask: number): number {
  return mask === 0 ? 0 : 1 + countOnes(mask & (mask - 1));
}

/** The table of frequencies, for the selected groups, in each replicate. */
export function resampleFrequencies(resampling: Resampling, type: DataType): Resampled {
  const { merged, contributions, groups } = resampling;
  const [owners, counts] = [doubles(merged[0]), doubles(merged[2])];
  const places = gather(groups.places, Int32Array.from(owners));
  const pairs = rowRange(0, places.length).filter((pair) => places[pair] >= 0);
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
    const binOf = new Int32Array(owners.length).fill(-1);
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

  const bucketsOfPairs = (): Int32Array => {
    const masks = new Int32Array(owners.length);
    for (const { column, targets } of contributions)
      for (const pair of targets) masks[pair] |= 1 << column;
    return masks;
  };

  let weighted: Resampled['weighted'];
  let masks: Int32Array | undefined;
  return {
    weighted: (replicate) => (weighted ??= binned())(replicate),
    half: (replicate) => {
      const all = (masks ??= bucketsOfPairs());
      const positive = positiveColumns(replicate).reduce((mask, column) => mask | (1 << column), 0);
      const [rows, shares] = [new Int32Array(pairs.length), new Float64Array(pairs.length)];
      let kept = 0;
      for (let i = 0; i < pairs.length; i++) {
        const pair = pairs[i];
        if ((all[pair] & positive) === 0) continue;
        rows[kept] = pair;
        const isWhole = (all[pair] & ~positive) === 0;
        shares[kept++] = isWhole
          ? counts[pair]
          : (counts[pair] * countOnes(all[pair] & positive)) / countOnes(all[pair]);
      }
      return [...keysOf(rows.subarray(0, kept)), numberColumn(shares.subarray(0, kept))];
    },
  };
}
