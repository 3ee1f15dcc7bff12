import { BallparkError, FLOAT64, INT64, numberColumn, type Column } from '@ballpark/core';
import { numbersIn } from '../aggregates/aggregate-function.js';
import { expectType } from '../binding/coerce.js';
import { AN_INTEGER } from '../binding/wanted.js';
import type { Layout } from './layout.js';
import type { WindowFunction } from './window-function.js';
import type { WindowCall } from './window.js';

function place(fill: (places: Int32Array, layout: Layout) => void): WindowFunction {
  return {
    arity: [0, 0],
    usesFrame: false,
    bind: () => ({ args: [], type: INT64 }),
    compute: (layout) => {
      const places = new Int32Array(layout.length);
      fill(places, layout);
      return numberColumn(places);
    },
    reach: ({ partitions, peers }) => ({ starts: partitions.starts, ends: peers.ends }),
  };
}

function share(fill: (shares: Float64Array, layout: Layout) => void): WindowFunction {
  return {
    arity: [0, 0],
    usesFrame: false,
    bind: () => ({ args: [], type: FLOAT64 }),
    compute: (layout) => {
      const shares = new Float64Array(layout.length);
      fill(shares, layout);
      return numberColumn(shares);
    },
    reach: ({ partitions }) => partitions,
  };
}

/** The first tiles each take one of the rows that are left over. */
function tileOf(index: number, rows: number, tiles: number): number {
  const size = Math.floor(rows / tiles);
  const larger = rows % tiles;
  const inLarger = larger * (size + 1);
  return index < inLarger
    ? 1 + Math.floor(index / (size + 1))
    : 1 + larger + Math.floor((index - inLarger) / size);
}

function ntile(layout: Layout, { args }: WindowCall): Column {
  const { starts, ends } = layout.partitions;
  const counts = numbersIn(layout.sortedKey(args[0]));
  const [tiles, valid] = [new Int32Array(layout.length), new Uint8Array(layout.length)];
  for (let i = 0; i < tiles.length; i++) {
    if (counts[i] < 1 && !layout.evaluation.isProvisional)
      throw new BallparkError('INVALID_VALUE', `ntile() needs at least 1 tile, not ${counts[i]}.`);
    if (!(counts[i] >= 1)) continue;
    tiles[i] = tileOf(i - starts[i], ends[i] - starts[i], counts[i]);
    valid[i] = 1;
  }
  return numberColumn(tiles, valid.includes(0) ? valid : undefined);
}

/** The functions that count the rows ahead. */
export const PLACES: Readonly<Record<string, WindowFunction>> = {
  rowNumber: place((places, { partitions: { starts } }) => {
    for (let i = 0; i < places.length; i++) places[i] = i - starts[i] + 1;
  }),
  rank: place((places, { partitions: { starts }, peers }) => {
    for (let i = 0; i < places.length; i++) places[i] = peers.starts[i] - starts[i] + 1;
  }),
  denseRank: place((places, { partitions: { starts }, peers }) => {
    for (let i = 0; i < places.length; i++)
      places[i] = starts[i] === i ? 1 : places[i - 1] + Number(peers.starts[i] === i);
  }),
};

export const rankings: Readonly<Record<string, WindowFunction>> = {
  ...PLACES,
  percentRank: share((shares, { partitions: { starts, ends }, peers }) => {
    for (let i = 0; i < shares.length; i++)
      shares[i] = (peers.starts[i] - starts[i]) / Math.max(1, ends[i] - starts[i] - 1);
  }),
  cumeDist: share((shares, { partitions: { starts, ends }, peers }) => {
    for (let i = 0; i < shares.length; i++)
      shares[i] = (peers.ends[i] - starts[i]) / (ends[i] - starts[i]);
  }),
  ntile: {
    arity: [1, 1],
    usesFrame: false,
    bind: (name, [tiles]) => ({ args: [expectType(`${name}()`, tiles, AN_INTEGER)], type: INT64 }),
    compute: ntile,
    reach: ({ partitions }) => partitions,
  },
};
