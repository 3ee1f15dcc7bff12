// A ranked value is some sort keys and then a value, as bytes that sort as the keys do. So the least
// of them holds the value of the first row, and no aggregate needs to know about several keys.

import {
  isBytes,
  isStoredInInt32,
  toWhole,
  type ByteWriter,
  type DataType,
  type Scalar,
  type Whole,
} from '@ballpark/core';

const [NULL_FIRST, PRESENT, NULL_LAST] = [0, 1, 2];
const OFFSET_BYTES = 4;

const scratch = new DataView(new ArrayBuffer(8));

/** A whole number of 128 bits is the exact sum of three doubles. */
export function doublesIn(type: DataType): number {
  return type.kind === 'float' || type.kind === 'boolean' || isStoredInInt32(type) ? 1 : 3;
}

function push(writer: ByteWriter, byte: number): void {
  writer.reserve(1);
  writer.data[writer.length++] = byte;
}

export function writeNull(writer: ByteWriter, isFirst: number): void {
  push(writer, isFirst ? NULL_FIRST : NULL_LAST);
}

/** `flip` is 255 for a falling order, and otherwise 0. */
function writeDouble(writer: ByteWriter, value: number, flip: number): void {
  // NaN has many patterns of bits, and zero has two.
  if (Number.isNaN(value)) scratch.setBigUint64(0, 0x7ff8n << 48n);
  else scratch.setFloat64(0, value + 0);
  const mask = value < 0 ? 255 : 0;
  push(writer, scratch.getUint8(0) ^ (mask | 128) ^ flip);
  for (let i = 1; i < 8; i++) push(writer, scratch.getUint8(i) ^ mask ^ flip);
}

export function writeNumber(writer: ByteWriter, value: Whole, doubles: number, flip: number): void {
  push(writer, PRESENT);
  let rest = value;
  for (let i = 0; i < doubles; i++) {
    const nearest = Number(rest);
    writeDouble(writer, nearest, flip);
    rest = typeof rest === 'bigint' ? rest - BigInt(nearest) : 0;
  }
}

/** Two zeros end the bytes, so a zero among them is followed by a one. */
export function writeBytes(
  writer: ByteWriter,
  data: Uint8Array,
  start: number,
  end: number,
  flip: number,
): void {
  push(writer, PRESENT);
  for (let i = start; i < end; i++) {
    push(writer, data[i] ^ flip);
    if (data[i] === 0) push(writer, 1 ^ flip);
  }
  push(writer, flip);
  push(writer, flip);
}

/** Ends a ranked value with the offset at which its keys end. */
export function writeOffset(writer: ByteWriter, offset: number): void {
  scratch.setUint32(0, offset);
  for (let i = 0; i < OFFSET_BYTES; i++) push(writer, scratch.getUint8(i));
}

function readDouble(bytes: Uint8Array, at: number): number {
  const mask = bytes[at] < 128 ? 255 : 0;
  scratch.setUint8(0, bytes[at] ^ (mask | 128));
  for (let i = 1; i < 8; i++) scratch.setUint8(i, bytes[at + i] ^ mask);
  return scratch.getFloat64(0);
}

/** The value that follows the keys. An estimate is rounded to its type. */
export function readRanked(ranked: Uint8Array, type: DataType): Scalar {
  const end = ranked.length - OFFSET_BYTES;
  const start = ranked.subarray(end).reduce((offset, byte) => offset * 256 + byte, 0);
  if (ranked[start] !== PRESENT) return null;
  const body = ranked.subarray(start + 1, end);
  if (isBytes(type)) return body.subarray(0, -2).filter((_, i) => body[i - 1] !== 0);
  if (type.kind === 'float') return readDouble(body, 0);
  const parts = Array.from({ length: doublesIn(type) }, (_, i) => readDouble(body, 8 * i));
  if (!parts.every(Number.isFinite)) return null;
  return toWhole(parts.reduce((sum, part) => sum + BigInt(Math.round(part)), 0n));
}
