import { allocate, inScratch, RowLoop, type NumberArray } from '@ballpark/core';
import { boundsOf, isAscending } from '../kernels/bounds.js';
import { isInt32Array, kernelsFor } from '../wasm/kernels.js';
import type { DenseKeys } from './dense-keys.js';

// Up to here, copying the bits to where WebAssembly can reach them costs less than it saves.
const MOST_WORDS_PER_ROW = 4;
// Finding a key's run among sorted rows takes about as long as testing this many rows.
const ROWS_PER_RUN = 8;
// A run's rows are stored this many at a time, which must not reach the array after them.
const ROWS_PER_STORE = 8;

/** The words of the bits that cover a range of values. */
function wordsFor(
  { least, bits }: DenseKeys,
  [low, high]: readonly number[],
): [from: number, to: number] {
  const wordOf = (value: number): number =>
    Math.min(bits.length - 1, Math.max(0, Math.floor((value - least) / 32)));
  return [wordOf(low), wordOf(high) + 1];
}

function selectByKernel(keys: DenseKeys, given: NumberArray, rows: Int32Array): number | undefined {
  const { least, span, bits, ranks, count } = keys;
  const suits = isInt32Array(given) && least >= -(2 ** 31) && least + span <= 2 ** 31;
  if (!suits || given.length === 0 || !kernelsFor(rows)) return undefined;
  const values = inScratch(given);
  const { length } = values;
  const isSorted = isAscending(values);
  const mostWords = MOST_WORDS_PER_ROW * length;
  const range = isSorted
    ? [values[0], values[length - 1]]
    : bits.length > mostWords
      ? boundsOf(values)
      : [-Infinity, Infinity];
  const [from, to] = wordsFor(keys, range);
  if (to - from > mostWords) return undefined;
  // A clear word follows, for the values outside.
  const near = allocate(Int32Array, to - from + 1).fill(0, -1);
  near.set(bits.subarray(from, to));
  const hasFewRuns = isSorted && ROWS_PER_RUN * ((ranks[to] ?? count) - ranks[from]) < length;
  return kernelsFor(values, near)?.[hasFewRuns ? 'selectRunsInBits' : 'selectInBits'](
    values.byteOffset,
    length,
    least + 32 * from,
    32 * (to - from),
    near.byteOffset,
    rows.byteOffset,
  );
}

/** The rows whose value is one of the keys. */
export function rowsWithKeys(keys: DenseKeys, values: NumberArray): Int32Array {
  const rows = allocate(Int32Array, values.length + ROWS_PER_STORE);
  const selected = selectByKernel(keys, values, rows);
  if (selected !== undefined) return rows.subarray(0, selected);
  const count = new Int32Array(1);
  const loop = new RowLoop();
  const [kept, span] = [loop.carry(count), loop.bindInt(keys.span)];
  const gap = loop.define(`${loop.at(values)} - ${loop.bind(keys.least)}`);
  // The bit at `span` is never set, so every value outside the range can go there.
  const offset = loop.define(`${gap} >= 0 && ${gap} < ${span} ? ${gap} | 0 : ${span}`);
  const isThere = `((${loop.at(keys.bits, `(${offset} >> 5)`)} >>> ${offset}) & 1)`;
  loop.line(`${loop.at(rows, kept)} = i; ${kept} = (${kept} + ${isThere}) | 0;`).run(values.length);
  return rows.subarray(0, count[0]);
}
