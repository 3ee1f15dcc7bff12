import { allocate, RowLoop, type NumberArray } from '@ballpark/core';
import { boundsOf } from '../kernels/bounds.js';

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
  const marking = new RowLoop();
  const offset = marking.define(`(${marking.at(keys)} - ${marking.bind(least)}) | 0`);
  marking.line(`${marking.at(bits, `(${offset} >> 5)`)} |= 1 << ${offset};`).run(keys.length);

  const ranks = allocate(Int32Array, bits.length);
  const count = new Int32Array(1);
  const ranking = new RowLoop();
  const total = ranking.carry(count);
  ranking.line(`${ranking.at(ranks)} = ${total};`);
  ranking
    .line(`${total} = (${total} + ${ranking.call(countBits, ranking.at(bits))}) | 0;`)
    .run(bits.length);
  return { least, span, count: count[0], bits, ranks };
}

/** Writes code that finds a key's place in the range. It gives that, and a flag for whether the key is there. */
export function testKey(
  loop: RowLoop,
  { least, span, bits }: DenseKeys,
  key: string,
): [offset: string, isThere: string] {
  const gap = loop.define(`${key} - ${loop.bind(least)}`);
  // The bit at `span` is never set, so every key outside the range can go there.
  const offset = loop.define(
    `${gap} >= 0 && ${gap} < ${loop.bindInt(span)} ? ${gap} | 0 : ${loop.bindInt(span)}`,
  );
  return [offset, loop.define(`(${loop.at(bits, `(${offset} >> 5)`)} >>> ${offset}) & 1`)];
}

/** Replaces the places of keys that are there by their ids. */
export function offsetsToIds(
  { bits, ranks, count, span }: DenseKeys,
  offsets: Int32Array,
): Int32Array {
  if (count === span) return offsets;
  const loop = new RowLoop();
  const offset = loop.define(loop.at(offsets));
  const word = loop.define(`${offset} >> 5`);
  const below = loop.call(countBits, `${loop.at(bits, word)} & ~(-1 << ${offset})`);
  loop.line(`${loop.at(offsets)} = ${loop.at(ranks, word)} + ${below};`).run(offsets.length);
  return offsets;
}
