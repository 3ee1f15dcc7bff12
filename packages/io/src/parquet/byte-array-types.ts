import { parseFloat16 } from 'hyparquet/src/convert.js';
import {
  columnOf,
  dataViewOf,
  encodeUtf8,
  floorDivide,
  scalarsOf,
  toWhole,
  type BytesColumn,
  type FlatColumn,
  type Scalar,
} from '@ballpark/core';
import type { Leaf } from './plain-values.js';
import { annotationOf } from './schema.js';

const JULIAN_DAY_OF_1970 = 2_440_588n;
const MICROS_PER_DAY = 86_400_000_000n;
// More than the widest precision needs. The time to read one is quadratic in its bytes.
const LONGEST_DECIMAL = 512;

function bigEndianInteger(bytes: Uint8Array): Scalar {
  if (bytes.length > LONGEST_DECIMAL) throw new Error(`a decimal has ${bytes.length} bytes`);
  const unsigned = bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  return toWhole(BigInt.asIntN(8 * bytes.length, unsigned));
}

function int96Micros(bytes: Uint8Array): Scalar {
  const view = dataViewOf(bytes);
  const days = BigInt(view.getInt32(8, true)) - JULIAN_DAY_OF_1970;
  return toWhole(days * MICROS_PER_DAY + floorDivide(view.getBigInt64(0, true), 1000n));
}

function uuidText(bytes: Uint8Array): Scalar {
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
  return encodeUtf8(hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'));
}

function intervalParts(bytes: Uint8Array): Scalar {
  return [0, 4, 8].map((at) => dataViewOf(bytes).getUint32(at, true));
}

/** How the bytes of a value become the value, unless they are it. */
function byteArrayReader({ element, type }: Leaf): ((bytes: Uint8Array) => Scalar) | undefined {
  if (type.kind === 'decimal') return bigEndianInteger;
  if (type.kind === 'timestamp') return int96Micros;
  if (type.kind === 'float') return (bytes) => parseFloat16(bytes) as number;
  if (type.kind === 'struct') return intervalParts;
  return type.kind === 'string' && annotationOf(element) === 'UUID' ? uuidText : undefined;
}

export function fromByteArrays(column: BytesColumn, leaf: Leaf): FlatColumn {
  const read = byteArrayReader(leaf);
  return read ? columnOf(leaf.type, (scalarsOf(column) as Uint8Array[]).map(read)) : column;
}
