// From the bytes of Arrow's buffers to columns, for tables in memory and for files alike.
import { parseFloat16 } from 'hyparquet/src/convert.js';
import {
  allocate,
  bigIntColumn,
  dictionaryColumn,
  numberColumn,
  wholeNumberColumn,
  type ArrayType,
  type Column,
  type DataType,
  type FlatColumn,
} from '@ballpark/core';

/** The bytes as numbers, after a copy if they are not aligned for that. */
export function numbersIn<Values>(Type: ArrayType<Values>, bytes: Uint8Array): Values {
  const { buffer, byteOffset } =
    bytes.byteOffset % Type.BYTES_PER_ELEMENT === 0 ? bytes : new Uint8Array(bytes);
  return new Type(buffer as ArrayBuffer, byteOffset, bytes.length / Type.BYTES_PER_ELEMENT);
}

export function unpackBits(bits: Uint8Array, first: number, length: number): Uint8Array {
  const flags = allocate(Uint8Array, length);
  for (let i = 0; i < length; i++) flags[i] = (bits[(first + i) >> 3] >> ((first + i) & 7)) & 1;
  return flags;
}

function widened<Values extends Int32Array | Float64Array>(
  Type: ArrayType<Values>,
  values: ArrayLike<number>,
): Values {
  const wide = allocate(Type, values.length);
  wide.set(values);
  return wide;
}

function floatsIn(bytes: Uint8Array, width: number): Float64Array {
  if (width === 8) return numbersIn(Float64Array, bytes);
  if (width === 4) return widened(Float64Array, numbersIn(Float32Array, bytes));
  const half = (_: unknown, i: number): number =>
    parseFloat16(bytes.subarray(2 * i, 2 * i + 2)) as number;
  return Float64Array.from({ length: bytes.length / 2 }, half);
}

/** Integers of `stride` words each, if every one is only its lowest word. */
function asInt32(words: Int32Array, stride: number, signed: boolean): Int32Array | undefined {
  const values = allocate(Int32Array, words.length / stride);
  for (let row = 0, at = 0; row < values.length; row++, at += stride) {
    const sign = (values[row] = words[at]) >> 31;
    if (sign !== 0 && !signed) return undefined;
    for (let i = 1; i < stride; i++) if (words[at + i] !== sign) return undefined;
  }
  return values;
}

/** The same, if every one is within ±2^53. A null row may hold anything, and becomes 0. */
function asDoubles(
  words: Int32Array,
  stride: number,
  signed: boolean,
  valid: Uint8Array | undefined,
): Float64Array | undefined {
  const values = allocate(Float64Array, words.length / stride);
  for (let row = 0, at = 0; row < values.length; row++, at += stride) {
    let value = signed ? words[at + stride - 1] : words[at + stride - 1] >>> 0;
    for (let i = stride - 2; i >= 0; i--) value = value * 2 ** 32 + (words[at + i] >>> 0);
    if (valid?.[row] === 0) value = 0;
    if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return undefined;
    values[row] = value;
  }
  return values;
}

function wideIntegers(
  bytes: Uint8Array,
  width: number,
  signed: boolean,
  valid?: Uint8Array,
): FlatColumn {
  const [words, stride] = [numbersIn(Int32Array, bytes), width / 4];
  const narrow = asInt32(words, stride, signed) ?? asDoubles(words, stride, signed, valid);
  if (narrow) return numberColumn(narrow, valid);
  if (width === 8 && signed) return bigIntColumn(numbersIn(BigInt64Array, bytes), valid);
  const parts = numbersIn(BigUint64Array, bytes);
  if (width === 8) return wholeNumberColumn(parts, valid);
  const wholes = Array.from({ length: bytes.length / width }, (_, row) => {
    const own = parts.subarray((row * width) / 8, ((row + 1) * width) / 8);
    return BigInt.asIntN(
      8 * width,
      own.reduceRight((high, part) => (high << 64n) | part),
    );
  });
  return wholeNumberColumn(wholes, valid);
}

export function integerColumn(
  bytes: Uint8Array,
  width: number,
  signed: boolean,
  valid?: Uint8Array,
): FlatColumn {
  if (width === 4 && signed) return numberColumn(numbersIn(Int32Array, bytes), valid);
  if (width >= 4) return wideIntegers(bytes, width, signed, valid);
  const [Signed, Unsigned] = width === 1 ? [Int8Array, Uint8Array] : [Int16Array, Uint16Array];
  const narrow = numbersIn<ArrayLike<number>>(signed ? Signed : Unsigned, bytes);
  return numberColumn(widened(Int32Array, narrow), valid);
}

/** Numbers, decimals, dates or times of `width` bytes each. It may share the bytes' memory. */
export function fixedWidthColumn(
  bytes: Uint8Array,
  width: number,
  type: DataType,
  valid: Uint8Array | undefined,
): FlatColumn {
  if (type.kind === 'float') return numberColumn(floatsIn(bytes, width), valid);
  return integerColumn(bytes, width, type.kind !== 'integer' || type.signed, valid);
}

/** Nothing if a code has no entry. The last of the entries is a null, for the rows that have none. */
export function codedColumn(
  bytes: Uint8Array,
  width: number,
  entries: FlatColumn,
  valid: Uint8Array | undefined,
  signed: boolean,
): Column | undefined {
  const given = integerColumn(bytes, width, signed, valid);
  if (given.kind !== 'number') return undefined;
  const { values } = given;
  const nullCode = entries.length - 1;
  const codes = allocate(Int32Array, values.length);
  for (let row = 0; row < codes.length; row++) {
    const code = values[row];
    if (valid?.[row] === 0) codes[row] = nullCode;
    else if (code >= 0 && code < nullCode) codes[row] = code;
    else return undefined;
  }
  return dictionaryColumn(codes, entries);
}
