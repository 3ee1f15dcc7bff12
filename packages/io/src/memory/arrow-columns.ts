import { DataType as ArrowType, type Data, type Dictionary, type Vector } from 'apache-arrow';
import {
  BallparkError,
  checkByteLength,
  constantColumn,
  isBytes,
  isNested,
  numberColumn,
  type Column,
  type DataType,
  type FlatColumn,
  type TypeOf,
} from '@ballpark/core';
import { entriesAndNull, listColumn, spansColumn, structColumn } from '../arrow/composites.js';
import { VIEW_BYTES } from '../arrow/layout.js';
import { codedColumn, fixedWidthColumn, unpackBits } from '../arrow/values.js';
import { viewColumn } from '../arrow/views.js';

type Validity = Uint8Array | undefined;

// Slicing a `Data` moves its values and offsets, but bitmaps keep counting from `offset`.
function validityOf({ nullBitmap, nullCount, offset, length }: Data): Validity {
  return nullBitmap?.length && nullCount !== 0 ? unpackBits(nullBitmap, offset, length) : undefined;
}

function widthOf({ values, stride }: Data): number {
  return stride * values.BYTES_PER_ELEMENT;
}

/** Arrow lengthens a column with nulls by its bitmap alone, which leaves the values short. */
function valueBytes(data: Data, width = widthOf(data)): Uint8Array {
  const { buffer, byteOffset, byteLength }: ArrayBufferView = data.values;
  const size = data.length * width;
  if (byteLength >= size) return new Uint8Array(buffer, byteOffset, size);
  const padded = new Uint8Array(size);
  padded.set(new Uint8Array(buffer, byteOffset, byteLength));
  return padded;
}

function offsetsOf({ valueOffsets, length, stride }: Data): Float64Array {
  const offsets = new Float64Array(length + 1);
  for (let i = 0; i <= length; i++) {
    const stated = valueOffsets ? Number(valueOffsets[i] ?? 0) : i * stride;
    // The rows that Arrow has added as nulls have no offsets, or zeros.
    offsets[i] = i > 0 ? Math.max(stated, offsets[i - 1]) : stated;
  }
  return offsets;
}

function bytesOf(data: Data, valid: Validity): FlatColumn {
  if (ArrowType.isUtf8View(data.type) || ArrowType.isBinaryView(data.type)) {
    const buffers = data.variadicBuffers.map((bytes) => ({ offset: 0, bytes }));
    return viewColumn(valueBytes(data, VIEW_BYTES), buffers, valid);
  }
  const offsets = offsetsOf(data);
  const [first, last] = [offsets[0], offsets[data.length]];
  checkByteLength(last - first);
  const bytes: Uint8Array = data.valueOffsets ? data.values : valueBytes(data);
  return spansColumn(bytes.subarray(first, last), offsets, valid);
}

function nestedOf(data: Data, type: TypeOf<'list' | 'struct' | 'map'>, valid: Validity): Column {
  if (type.kind === 'struct') {
    const members = type.fields.map((field, i) => toColumn(data.children[i], field.type));
    return structColumn(members, data.length, valid);
  }
  const itemType: DataType =
    type.kind === 'list'
      ? type.item
      : {
          kind: 'struct',
          fields: [type.key, type.value].map((part) => ({ name: '', type: part })),
        };
  const offsets = offsetsOf(data);
  const items = data.children[0].slice(offsets[0], offsets[data.length] - offsets[0]);
  return listColumn(toColumn(items, itemType), offsets, valid);
}

const dictionaries = new WeakMap<Vector, FlatColumn>();

function codesOf(data: Data, dictionary: Vector, type: DataType, valid: Validity): Column {
  const entries =
    dictionaries.get(dictionary) ??
    entriesAndNull(
      dictionary.data.map((part) => toColumn(part, type)),
      type,
    );
  dictionaries.set(dictionary, entries);
  const { isSigned } = (data.type as Dictionary).indices;
  const column = codedColumn(valueBytes(data), widthOf(data), entries, valid, isSigned);
  if (column) return column;
  const message = 'An Arrow column refers to an entry that its dictionary lacks.';
  throw new BallparkError('INVALID_VALUE', message);
}

export function toColumn(data: Data, type: DataType): Column {
  const { length, offset, dictionary } = data;
  if (type.kind === 'null' || length === 0 || data.nullCount === length) {
    return constantColumn(type, null, length);
  }
  const valid = validityOf(data);
  if (dictionary) return codesOf(data, dictionary, type, valid);
  if (isBytes(type)) return bytesOf(data, valid);
  if (isNested(type)) return nestedOf(data, type, valid);
  if (type.kind === 'boolean') return numberColumn(unpackBits(data.values, offset, length), valid);
  return fixedWidthColumn(valueBytes(data), widthOf(data), type, valid);
}
