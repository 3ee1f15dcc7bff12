import {
  copyBytes,
  type BigIntColumn,
  type BytesColumn,
  type FlatColumn,
  type NumberColumn,
  type Whole,
} from '@ballpark/core';
import type { SchemaElement } from './library.js';

function bytesOf({ buffer }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer);
}

function bits(values: ArrayLike<Whole>): Uint8Array {
  const packed = new Uint8Array(Math.ceil(values.length / 8));
  for (let i = 0; i < values.length; i++) if (values[i]) packed[i >> 3] |= 1 << (i & 7);
  return packed;
}

function int64s(column: NumberColumn | BigIntColumn): Uint8Array {
  if (column.kind === 'bigint') return bytesOf(new BigInt64Array(column.values));
  const { values } = column;
  const words = new Int32Array(2 * values.length);
  for (let i = 0; i < values.length; i++) {
    words[2 * i] = values[i];
    words[2 * i + 1] = Math.floor(values[i] / 2 ** 32);
  }
  return bytesOf(words);
}

function bigEndians(values: ArrayLike<Whole>, width: number): Uint8Array {
  const bytes = new Uint8Array(values.length * width);
  for (let i = 0; i < values.length; i++) {
    let rest = values[i];
    for (let at = (i + 1) * width - 1; at >= i * width; at--) {
      bytes[at] = typeof rest === 'bigint' ? Number(rest & 0xffn) : rest;
      rest = typeof rest === 'bigint' ? rest >> 8n : Math.floor(rest / 256);
    }
  }
  return bytes;
}

function byteArrays({ data, starts, ends, length }: BytesColumn): Uint8Array {
  let size = 4 * length;
  for (let i = 0; i < length; i++) size += ends[i] - starts[i];
  const bytes = new Uint8Array(size);
  const view = new DataView(bytes.buffer);
  for (let i = 0, at = 0; i < length; i++) {
    view.setUint32(at, ends[i] - starts[i], true);
    copyBytes(data, starts[i], ends[i], bytes, at + 4);
    at += 4 + ends[i] - starts[i];
  }
  return bytes;
}

/** Values that are not null, and are within their type, in the PLAIN encoding. */
export function plainBytes(
  given: FlatColumn,
  { type, type_length = 0 }: SchemaElement,
): Uint8Array {
  if (given.kind === 'bytes') return byteArrays(given);
  const column = given as NumberColumn | BigIntColumn;
  if (type === 'INT64') return int64s(column);
  if (type === 'FIXED_LEN_BYTE_ARRAY') return bigEndians(column.values, type_length);
  if (type === 'BOOLEAN') return bits(column.values);
  const numbers = column.kind === 'number' ? column.values : Array.from(column.values, Number);
  if (type === 'INT32') return bytesOf(new Int32Array(numbers));
  return bytesOf(type === 'FLOAT' ? new Float32Array(numbers) : new Float64Array(numbers));
}
