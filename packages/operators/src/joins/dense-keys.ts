import { allocate, RowLoop, type NumberArray } from '@ballpark/core';
import { boundsOf } from '../kernels/bounds.js';
import { isInt32Array, kernelsFor } from '../wasm/kernels.js';

/**
 * Whole-number keys as a bit for each number in their range. A key's id is the count of set bits below
 * its own. That is far smaller than a hash table, so a probe that fails rarely leaves the cache.
 */
export interface DenseKeys {
  readonly least: number;
  readonly span: number;
  readonly count: number;
  readonly bits: Int32Array;
  /** For each word of `bits`, the keys in the words before it. */
  readonly ranks: Int32Array;
}

// At this many, the bits and ranks take as much room as a hash table would.
const MOST_SPAN_PER_ROW = 128;
const ALWAYS_AFFORDABLE_SPAN = 2 ** 23;
const MOST_SPAN = 2 ** 30;

function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Nothing if the keys are spread too thinly. */
export function denseKeysOf(keys: NumberArray): DenseKeys | undefined {
  const [least, greatest] = keys.length > 0 ? boundsOf(keys) : [0, -1];
  const span = greatest - least + 1;
  if (span > Math.min(MOST_SPAN, Math.max(ALWAYS_AFFORDABLE_SPAN, MOST_SPAN_PER_ROW * keys.length)))
    return undefined;

  const bits = allocate(Int32Array, (span >> 5) + 1).fill(0);
  const ranks = allocate(Int32Array, bits.length);
  const kernels = isInt32Array(keys) && kernelsFor(keys, bits, ranks);
  if (!kernels) return { least, span, count: markKeys(keys, least, bits, ranks), bits, ranks };
  kernels.setBits(keys.byteOffset, keys.length, least, bits.byteOffset);
  const count = kernels.rankBits(bits.byteOffset, bits.length, ranks.byteOffset);
  return { least, span, count, bits, ranks };
}

/** Fills `bits` and `ranks`, and gives the number of distinct keys. */
function markKeys(keys: NumberArray, least: number, bits: Int32Array, ranks: Int32Array): number {
  const marking = new RowLoop();
  const offset = marking.define(`(${marking.at(keys)} - ${marking.bind(least)}) | 0`);
  marking.line(`${marking.at(bits, `(${offset} >> 5)`)} |= 1 << ${offset};`).run(keys.length);

  const count = new Int32Array(1);
  const ranking = new RowLoop();
  const total = ranking.carry(count);
  ranking.line(`${ranking.at(ranks)} = ${total};`);
  ranking
    .line(`${total} = (${total} + ${ranking.call(countBits, ranking.at(bits))}) | 0;`)
    .run(bits.length);
  return count[0];
}

/** The ids of the given rows' values, or else of all. They must be among the keys. */
export function idsOf(
  { least, bits, ranks, count, span }: DenseKeys,
  values: NumberArray,
  rows?: Int32Array,
): Int32Array {
  const ids = allocate(Int32Array, (rows ?? values).length);
  const loop = new RowLoop();
  const offset = loop.define(`(${loop.at(values, loop.rowIn(rows))} - ${loop.bind(least)}) | 0`);
  if (count === span) loop.line(`${loop.at(ids)} = ${offset};`);
  else {
    const word = loop.define(`${offset} >> 5`);
    const below = loop.call(countBits, `${loop.at(bits, word)} & ~(-1 << ${offset})`);
    loop.line(`${loop.at(ids)} = ${loop.at(ranks, word)} + ${below};`);
  }
  loop.run(ids.length);
  return ids;
}
