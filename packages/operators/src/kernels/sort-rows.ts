import {
  allocate,
  claimHeap,
  compareBytes,
  flatten,
  gather,
  HEAP_BYTES,
  rowRange,
  type BigIntColumn,
  type BytesColumn,
  type Column,
  type DataType,
  type FlatColumn,
  type NumberArray,
} from '@ballpark/core';
import { groupRows } from './group-rows.js';

export interface SortColumn {
  readonly column: Column;
  readonly type: DataType;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

const SIGN = -(2 ** 31);
const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;

function numberWords(values: NumberArray): Int32Array[] {
  const high = allocate(Int32Array, values.length);
  if (values.BYTES_PER_ELEMENT < 8) {
    for (let i = 0; i < values.length; i++) high[i] = values[i] ^ SIGN;
    return [high];
  }
  const low = allocate(Int32Array, values.length);
  const double = new Float64Array(1);
  const halves = new Int32Array(double.buffer);
  for (let i = 0; i < values.length; i++) {
    double[0] = values[i] + 0;
    const isNan = Number.isNaN(values[i]);
    // A negative double's bits rise as it falls, so they are all flipped.
    const flip = halves[1] >> 31;
    high[i] = isNan ? -1 : halves[1] ^ (flip | SIGN);
    low[i] = isNan ? -1 : halves[0] ^ flip;
  }
  return [high, low];
}

function int64Words(values: BigInt64Array): Int32Array[] {
  const pairs = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const [high, low] = [allocate(Int32Array, values.length), allocate(Int32Array, values.length)];
  for (let i = 0; i < values.length; i++) {
    low[i] = pairs[2 * i];
    high[i] = pairs[2 * i + 1] ^ SIGN;
  }
  return [high, low];
}

/** Each value's place among the distinct values, which only need sorting once each. */
function ranks(column: BytesColumn | BigIntColumn, type: DataType): Int32Array {
  const { groups, firstRows } = groupRows([{ column }], [type], column.length);
  const compare = (a: number, b: number): number => {
    if (column.kind === 'bigint') return column.values[a] < column.values[b] ? -1 : 1;
    const { data, starts, ends } = column;
    return compareBytes(data, starts[a], ends[a], data, starts[b], ends[b]);
  };
  const rankOfGroup = allocate(Int32Array, firstRows.length);
  // The array, and the copy that its sort works on.
  claimHeap(2 * firstRows.length * HEAP_BYTES.slot);
  Array.from(firstRows)
    .sort(compare)
    .forEach((row, rank) => (rankOfGroup[groups[row]] = rank));
  return gather(rankOfGroup, groups);
}

function valueWords(column: FlatColumn, type: DataType): Int32Array[] {
  if (column.kind === 'nested') throw new Error('a nested value was used as a sort key');
  if (column.kind === 'number') return numberWords(column.values);
  if (column.kind === 'bigint' && ArrayBuffer.isView(column.values))
    return int64Words(column.values);
  return [ranks(column, type)];
}

/** Words, most significant first, whose unsigned order is the key's. */
function keyWords(key: SortColumn): Int32Array[] {
  const { column } = key;
  if (column.kind === 'dictionary' && column.entries.length < column.length) {
    return keyWords({ ...key, column: column.entries }).map((word) => gather(word, column.codes));
  }
  const flat = flatten(column);
  const { valid } = flat;
  const words = valueWords(flat, key.type);
  for (const word of words) {
    if (key.descending) for (let i = 0; i < word.length; i++) word[i] = ~word[i];
    if (valid) for (let i = 0; i < word.length; i++) word[i] &= -valid[i];
  }
  if (!valid) return words;
  const nullWord = allocate(Int32Array, valid.length);
  for (let i = 0; i < valid.length; i++) nullWord[i] = key.nullsFirst ? valid[i] : valid[i] ^ 1;
  return [nullWord, ...words];
}

function varyingBits(word: Int32Array): number {
  let varying = 0;
  for (let i = 1; i < word.length; i++) varying |= word[i] ^ word[0];
  return varying;
}

/** Rows in their order so far, each beside the word that is being sorted on. */
type Run = readonly [rows: Int32Array, word: Int32Array];

function sortByDigit([rows, word]: Run, [sortedRows, sortedWord]: Run, shift: number): void {
  const places = new Int32Array(DIGIT_MASK + 2);
  for (let i = 0; i < word.length; i++) places[((word[i] >>> shift) & DIGIT_MASK) + 1]++;
  for (let digit = 1; digit < places.length; digit++) places[digit] += places[digit - 1];
  for (let i = 0; i < word.length; i++) {
    const place = places[(word[i] >>> shift) & DIGIT_MASK]++;
    sortedRows[place] = rows[i];
    sortedWord[place] = word[i];
  }
}

/** The rows in the order of the keys, by a radix sort. Ties keep their order. */
export function sortRows(keys: readonly SortColumn[], length: number): Int32Array {
  let rows = rowRange(0, length);
  let spare: Run = [allocate(Int32Array, length), allocate(Int32Array, length)];
  for (const word of keys.flatMap(keyWords).reverse()) {
    const varying = varyingBits(word);
    if (varying === 0) continue;
    let run: Run = [rows, gather(word, rows)];
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      if (((varying >>> shift) & DIGIT_MASK) === 0) continue;
      sortByDigit(run, spare, shift);
      [run, spare] = [spare, run];
    }
    [rows] = run;
  }
  return rows;
}
