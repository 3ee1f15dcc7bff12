import {
  allocate,
  encodeUtf8,
  flatten,
  isBytes,
  RowLoop,
  type BigIntColumn,
  type BytesColumn,
  type Column,
  type DataType,
  type FlatColumn,
  type NumberColumn,
} from '@ballpark/core';
import type { BytesTable } from './bytes-table.js';

/** One key column's place among the words of all rows. */
interface Lane {
  readonly words: Int32Array;
  readonly first: number;
  readonly stride: number;
}

// Integers are their two's-complement halves. This high half is set aside: under it, a low half of
// 0 is null, and any other is the number of a value that has no 64-bit form of its own.
const ESCAPE = -(2 ** 31);
const NAN_HIGH = 0x7ff80000;
const NULL_TEXT = -1;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function writeIntegers({ values }: NumberColumn, { words, first, stride }: Lane): void {
  const loop = new RowLoop();
  const [value, at] = [
    loop.define(loop.at(values)),
    loop.define(`Math.imul(i, ${stride}) + ${first}`),
  ];
  const high =
    values.BYTES_PER_ELEMENT < 8 ? `${value} >> 31` : `Math.floor(${value} / ${2 ** 32})`;
  loop.line(`${loop.at(words, at)} = ${value}; ${loop.at(words, `(${at} + 1)`)} = ${high};`);
  loop.run(values.length);
}

function writeFloats({ values }: NumberColumn, { words, first, stride }: Lane): void {
  for (let i = 0, at = first; i < values.length; i++, at += stride) {
    // Adding 0 turns -0 into 0, which frees the bits of -0 to mean null.
    double[0] = values[i] + 0;
    const isNan = Number.isNaN(values[i]);
    words[at] = isNan ? 0 : halves[0];
    words[at + 1] = isNan ? NAN_HIGH : halves[1];
  }
}

function writeBigInts({ values }: BigIntColumn, lane: Lane, escaped: BytesTable): void {
  const { words, first, stride } = lane;
  const isTyped = ArrayBuffer.isView(values);
  const low64 = isTyped ? values : BigInt64Array.from(values);
  const pairs = new Int32Array(low64.buffer, low64.byteOffset, 2 * low64.length);
  for (let i = 0, at = first; i < values.length; i++, at += stride) {
    words[at] = pairs[2 * i];
    words[at + 1] = pairs[2 * i + 1];
    if (words[at + 1] !== ESCAPE && (isTyped || low64[i] === values[i])) continue;
    const digits = encodeUtf8(String(values[i]));
    words[at] = escaped.idOf(digits, 0, digits.length) + 1;
    words[at + 1] = ESCAPE;
  }
}

function writeTexts({ data, starts, ends }: BytesColumn, lane: Lane, texts: BytesTable): void {
  const { words, first, stride } = lane;
  for (let i = 0, at = first; i < starts.length; i++, at += stride) {
    words[at] = texts.idOf(data, starts[i], ends[i]);
  }
}

function widthOf(type: DataType): number {
  return isBytes(type) ? 1 : 2;
}

/** Turns keys into 32-bit words that are equal just when the keys are, however they are stored. */
export class KeyEncoder {
  /** The words in each row. */
  readonly width: number;
  readonly #texts: BytesTable;

  constructor(
    private readonly types: readonly DataType[],
    texts: BytesTable,
  ) {
    this.#texts = texts;
    this.width = types.reduce((sum, type) => sum + widthOf(type), 0);
  }

  encode(columns: readonly Column[], length: number): Int32Array {
    const words = allocate(Int32Array, length * this.width);
    let first = 0;
    this.types.forEach((type, i) => {
      this.#write(columns[i], type, { words, first, stride: this.width });
      first += widthOf(type);
    });
    return words;
  }

  #write(column: Column, type: DataType, lane: Lane): void {
    if (column.kind !== 'dictionary' || !isBytes(type) || column.entries.length > column.length) {
      return this.#writeFlat(flatten(column), type, lane);
    }
    const ids = allocate(Int32Array, column.entries.length);
    this.#writeFlat(column.entries, type, { words: ids, first: 0, stride: 1 });
    const [{ codes }, { words, first, stride }] = [column, lane];
    for (let i = 0, at = first; i < codes.length; i++, at += stride) words[at] = ids[codes[i]];
  }

  #writeFlat(column: FlatColumn, type: DataType, lane: Lane): void {
    if (column.kind === 'nested') throw new Error('a nested value was used as a key');
    if (column.kind === 'bytes') writeTexts(column, lane, this.#texts);
    else if (column.kind === 'bigint') writeBigInts(column, lane, this.#texts);
    else if (type.kind === 'float') writeFloats(column, lane);
    else writeIntegers(column, lane);
    const { valid } = column;
    if (!valid) return;
    const nullWords = column.kind === 'bytes' ? [NULL_TEXT] : [0, ESCAPE];
    for (let i = 0, at = lane.first; i < valid.length; i++, at += lane.stride) {
      if (valid[i] === 0)
        for (let w = 0; w < nullWords.length; w++) lane.words[at + w] = nullWords[w];
    }
  }
}
