import {
  allocate,
  encodeUtf8,
  flatten,
  gather,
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

/** One 32-bit word of a key: for each row, or the same for all. */
export type Lane = Int32Array | number;

// Integers are their two's-complement halves. This high half is set aside: under it, a low half of
// 0 is null, and any other is the number of a value that has no 64-bit form of its own.
const ESCAPE = -(2 ** 31);
const NAN_HIGH = 0x7ff80000;
const NULL_TEXT = -1;

function newLanes(length: number): [low: Int32Array, high: Int32Array] {
  return [allocate(Int32Array, length), allocate(Int32Array, length)];
}

function integerLanes({ values, valid }: NumberColumn): Lane[] {
  const [low, high] = newLanes(values.length);
  const anyHigh = new Int32Array(1);
  const loop = new RowLoop();
  const value = loop.define(loop.at(values));
  const upper = loop.define(
    values.BYTES_PER_ELEMENT < 8 ? `${value} >> 31` : `Math.floor(${value} / ${2 ** 32})`,
  );
  loop.line(
    `${loop.at(low)} = ${value}; ${loop.at(high)} = ${upper}; ${loop.carry(anyHigh)} |= ${upper};`,
  );
  loop.run(values.length);
  return [low, anyHigh[0] === 0 && !valid ? 0 : high];
}

function floatLanes({ values }: NumberColumn): Lane[] {
  const [low, high] = newLanes(values.length);
  const double = new Float64Array(1);
  const halves = new Int32Array(double.buffer);
  for (let i = 0; i < values.length; i++) {
    // Adding 0 turns -0 into 0, which frees the bits of -0 to mean null.
    double[0] = values[i] + 0;
    const isNan = Number.isNaN(values[i]);
    low[i] = isNan ? 0 : halves[0];
    high[i] = isNan ? NAN_HIGH : halves[1];
  }
  return [low, high];
}

function bigIntLanes({ values }: BigIntColumn, escaped: BytesTable): Lane[] {
  const [low, high] = newLanes(values.length);
  const isTyped = ArrayBuffer.isView(values);
  const low64 = isTyped ? values : BigInt64Array.from(values);
  const pairs = new Int32Array(low64.buffer, low64.byteOffset, 2 * low64.length);
  for (let i = 0; i < values.length; i++) {
    low[i] = pairs[2 * i];
    high[i] = pairs[2 * i + 1];
    if (high[i] !== ESCAPE && (isTyped || low64[i] === values[i])) continue;
    const digits = encodeUtf8(String(values[i]));
    low[i] = escaped.idOf(digits, 0, digits.length) + 1;
    high[i] = ESCAPE;
  }
  return [low, high];
}

function textLanes({ data, starts, ends }: BytesColumn, texts: BytesTable): Lane[] {
  const ids = allocate(Int32Array, starts.length);
  for (let i = 0; i < ids.length; i++) ids[i] = texts.idOf(data, starts[i], ends[i]);
  return [ids];
}

function flatLanes(column: FlatColumn, type: DataType, texts: BytesTable): Lane[] {
  if (column.kind === 'nested') throw new Error('a nested value was used as a key');
  const lanes =
    column.kind === 'bytes'
      ? textLanes(column, texts)
      : column.kind === 'bigint'
        ? bigIntLanes(column, texts)
        : (type.kind === 'float' ? floatLanes : integerLanes)(column);
  const { valid } = column;
  if (!valid) return lanes;
  (isBytes(type) ? [NULL_TEXT] : [0, ESCAPE]).forEach((word, w) => {
    const lane = lanes[w] as Int32Array;
    for (let i = 0; i < valid.length; i++) if (valid[i] === 0) lane[i] = word;
  });
  return lanes;
}

/** A key column as words that are equal just when the values are, however those are stored. */
export function lanesOf(column: Column, type: DataType, texts: BytesTable): Lane[] {
  if (column.kind !== 'dictionary' || column.entries.length > column.length) {
    return flatLanes(flatten(column), type, texts);
  }
  return flatLanes(column.entries, type, texts).map((lane) =>
    typeof lane === 'number' ? lane : gather(lane, column.codes),
  );
}
