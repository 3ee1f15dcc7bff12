import { DataType as ArrowType, Precision, util, type Data, type Vector } from 'apache-arrow';
import {
  BallparkError,
  bigIntColumn,
  bytesColumn,
  checkByteLength,
  columnOf,
  concat,
  concatFlat,
  constantColumn,
  dictionaryColumn,
  flatten,
  isBytes,
  isNested,
  nestedColumn,
  numberColumn,
  ownScalarsOf,
  wholeNumberColumn,
  type Column,
  type DataType,
  type FlatColumn,
  type Scalar,
  type TypeOf,
} from '@ballpark/core';

// Slicing a `Data` moves its values and offsets, but bitmaps keep counting from `offset`.
function unpackBits(bits: Uint8Array, { offset, length }: Data): Uint8Array {
  const flags = new Uint8Array(length);
  for (let i = 0; i < length; i++) flags[i] = (bits[(offset + i) >> 3] >> ((offset + i) & 7)) & 1;
  return flags;
}

function validityOf(data: Data): Uint8Array | undefined {
  return data.nullBitmap?.length && data.nullCount !== 0
    ? unpackBits(data.nullBitmap, data)
    : undefined;
}

/** Arrow lengthens a column with nulls by its bitmap alone, which leaves the values short. */
function valuesOf({ values, length, stride }: Data): Data['values'] {
  if (values.length >= length * stride) return values.subarray(0, length * stride);
  const padded = new values.constructor(length * stride);
  padded.set(values);
  return padded;
}

function int64Column(values: BigInt64Array, valid: Uint8Array | undefined): FlatColumn {
  const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const numbers = new Float64Array(values.length);
  for (let i = 0; i < numbers.length; i++) {
    numbers[i] = halves[2 * i + 1] * 2 ** 32 + (halves[2 * i] >>> 0);
    if (Math.abs(numbers[i]) > Number.MAX_SAFE_INTEGER) return bigIntColumn(values, valid);
  }
  return numberColumn(numbers, valid);
}

function wideDecimal(words: Uint32Array): bigint {
  const unsigned = words.reduceRight((high, word) => (high << 32n) | BigInt(word), 0n);
  return BigInt.asIntN(32 * words.length, unsigned);
}

function decimalColumn(data: Data, valid: Uint8Array | undefined): FlatColumn {
  const { length, stride } = data;
  const words: Uint32Array = valuesOf(data);
  const wholes = Array.from({ length }, (_, row) => {
    const first = row * stride;
    let value = words[first + stride - 1] | 0;
    for (let i = first + stride - 2; i >= first; i--) value = value * 2 ** 32 + words[i];
    return Number.isSafeInteger(value) ? value : wideDecimal(words.subarray(first, first + stride));
  });
  return wholeNumberColumn(wholes, valid);
}

function fixedWidthColumn(data: Data, type: DataType, valid: Uint8Array | undefined): FlatColumn {
  if (type.kind === 'boolean') return numberColumn(unpackBits(data.values, data), valid);
  if (type.kind === 'decimal') return decimalColumn(data, valid);
  const values = valuesOf(data);
  if (ArrowType.isFloat(data.type)) {
    const isHalf = data.type.precision === Precision.HALF;
    return numberColumn(
      isHalf ? Float64Array.from(values, util.uint16ToFloat64) : new Float64Array(values),
      valid,
    );
  }
  const arrayName: string = values[Symbol.toStringTag];
  if (arrayName === 'BigInt64Array') return int64Column(values, valid);
  if (arrayName === 'BigUint64Array') return wholeNumberColumn(values, valid);
  return numberColumn(
    arrayName === 'Uint32Array' ? new Float64Array(values) : new Int32Array(values),
    valid,
  );
}

const VIEW_BYTES = 16;
const MOST_INLINE_BYTES = 12;

function viewedBytes({ values, variadicBuffers }: Data, row: number): Uint8Array {
  const view = new DataView(values.buffer, values.byteOffset + row * VIEW_BYTES, VIEW_BYTES);
  const size = view.getInt32(0, true);
  if (size <= MOST_INLINE_BYTES) return new Uint8Array(view.buffer, view.byteOffset + 4, size);
  const start = view.getInt32(12, true);
  return variadicBuffers[view.getInt32(8, true)].subarray(start, start + size);
}

/** Where each row's bytes or items start, and where the last row's end. */
function offsetsOf({ valueOffsets, length, stride }: Data): Float64Array {
  const offsets = new Float64Array(length + 1);
  for (let i = 0; i <= length; i++) {
    const stated = valueOffsets ? Number(valueOffsets[i] ?? 0) : i * stride;
    // The rows that Arrow has added as nulls have no offsets, or zeros.
    offsets[i] = i > 0 ? Math.max(stated, offsets[i - 1]) : stated;
  }
  return offsets;
}

function bytesOf(data: Data, type: DataType, valid: Uint8Array | undefined): FlatColumn {
  if (ArrowType.isUtf8View(data.type) || ArrowType.isBinaryView(data.type)) {
    return columnOf(
      type,
      Array.from({ length: data.length }, (_, i) =>
        valid?.[i] === 0 ? null : viewedBytes(data, i),
      ),
    );
  }
  const absolute = offsetsOf(data);
  const [first, last] = [absolute[0], absolute[data.length]];
  checkByteLength(last - first);
  const offsets = new Int32Array(absolute.map((offset) => offset - first));
  return bytesColumn(
    (data.valueOffsets ? data.values : valuesOf(data)).subarray(first, last),
    offsets.subarray(0, -1),
    offsets.subarray(1),
    valid,
  );
}

function nestedValues(data: Data, type: TypeOf<'list' | 'struct' | 'map'>): Scalar[] {
  if (type.kind === 'struct') {
    const members = type.fields.map((field, i) =>
      ownScalarsOf(toColumn(data.children[i], field.type)),
    );
    return Array.from({ length: data.length }, (_, row) => members.map((values) => values[row]));
  }
  const itemType: DataType =
    type.kind === 'list'
      ? type.item
      : {
          kind: 'struct',
          fields: [type.key, type.value].map((part) => ({ name: '', type: part })),
        };
  const offsets = offsetsOf(data);
  const [first, last] = [offsets[0], offsets[data.length]];
  const items = ownScalarsOf(toColumn(data.children[0].slice(first, last - first), itemType));
  return Array.from({ length: data.length }, (_, row) =>
    items.slice(offsets[row] - first, offsets[row + 1] - first),
  );
}

const dictionaries = new WeakMap<Vector, FlatColumn>();

/** A dictionary's entries, followed by a null for the rows that have none. */
function entriesOf(dictionary: Vector, type: DataType): FlatColumn {
  const parts = (): Column[] => [
    ...dictionary.data.map((data) => toColumn(data, type)),
    columnOf(type, [null]),
  ];
  const entries = dictionaries.get(dictionary) ?? concatFlat([flatten(concat(parts()))]);
  dictionaries.set(dictionary, entries);
  return entries;
}

function codedColumn(data: Data, entries: FlatColumn, valid: Uint8Array | undefined): Column {
  const nullCode = entries.length - 1;
  const codes = new Int32Array(data.length);
  for (let row = 0; row < codes.length; row++) {
    const code = Number(data.values[row]);
    if (valid?.[row] === 0) codes[row] = nullCode;
    else if (code >= 0 && code < nullCode) codes[row] = code;
    else {
      const message = 'An Arrow column refers to an entry that its dictionary lacks.';
      throw new BallparkError('INVALID_VALUE', message);
    }
  }
  return dictionaryColumn(codes, entries);
}

export function toColumn(data: Data, type: DataType): Column {
  if (type.kind === 'null' || data.length === 0 || data.nullCount === data.length) {
    return constantColumn(type, null, data.length);
  }
  const valid = validityOf(data);
  if (data.dictionary) return codedColumn(data, entriesOf(data.dictionary, type), valid);
  if (isBytes(type)) return bytesOf(data, type, valid);
  if (!isNested(type)) return fixedWidthColumn(data, type, valid);
  return nestedColumn(
    nestedValues(data, type).map((value, row) => (valid?.[row] === 0 ? null : value)),
    valid,
  );
}
