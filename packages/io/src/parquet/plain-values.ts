import type { SchemaElement } from 'hyparquet';
import {
  allocate,
  bigIntColumn,
  bytesColumn,
  numberColumn,
  type BytesColumn,
  type DataType,
  type FlatColumn,
} from '@ballpark/core';
import { firstBytes, type Region, type Workbench } from '../wasm/workbench.js';
import { fromByteArrays } from './byte-array-types.js';
import { fixedWidthOf } from './schema.js';

/** A column without children, and the type that its annotations give it. */
export interface Leaf {
  readonly element: SchemaElement;
  readonly type: DataType;
}

/** The bytes in each value, for a type where they are all the same. */
export function widthOf(element: SchemaElement): number {
  const width = fixedWidthOf(element);
  if (width === undefined || !(Number.isInteger(width) && width > 0))
    throw new Error(`its encoding does not suit the type ${element.type ?? 'BYTE_ARRAY'}`);
  return width;
}

function isUnsigned(type: DataType): boolean {
  return type.kind === 'integer' && !type.signed;
}

function asDoubles(values: ArrayLike<number>): FlatColumn {
  const doubles = allocate(Float64Array, values.length);
  doubles.set(values);
  return numberColumn(doubles);
}

/** In the narrowest array that holds them all, since most 64-bit columns hold small numbers. */
function int64Column(bench: Workbench, source: Region, count: number): FlatColumn {
  const { at } = firstBytes(source, 8 * count);
  const { narrowToInt32, narrowToDouble } = bench.decoders;
  const narrow =
    bench.produce(Int32Array, count, (target) => narrowToInt32(at, count, target)) ??
    bench.produce(Float64Array, count, (target) => narrowToDouble(at, count, target));
  return narrow ? numberColumn(narrow) : bigIntColumn(bench.copyOut(BigInt64Array, source, count));
}

function uint64Column(bench: Workbench, source: Region, count: number): FlatColumn {
  const signed = int64Column(bench, source, count);
  const { values } = signed as { values: ArrayLike<number | bigint> };
  let isSame = true;
  for (let i = 0; i < count && isSame; i++) isSame = values[i] >= 0;
  return isSame ? signed : bigIntColumn(Array.from(bench.copyOut(BigUint64Array, source, count)));
}

function booleanColumn(bench: Workbench, source: Region, count: number): FlatColumn {
  const bits = bench.bytes(firstBytes(source, Math.ceil(count / 8)));
  const values = allocate(Uint8Array, count);
  for (let i = 0; i < count; i++) values[i] = (bits[i >> 3] >> (i & 7)) & 1;
  return numberColumn(values);
}

function byteArrays(bench: Workbench, source: Region, count: number): BytesColumn {
  firstBytes(source, 4 * count);
  const spans = bench.produce(Int32Array, 2 * count, (at) =>
    bench.decoders.findSpans(source.at, source.size, count, at, at + 4 * count),
  );
  if (!spans) throw new Error('a string runs past the end of its page');
  const data = source.isLasting
    ? bench.bytes(source)
    : bench.copyOut(Uint8Array, source, source.size);
  return bytesColumn(data, spans.subarray(0, count), spans.subarray(count));
}

function fixedByteArrays(bench: Workbench, source: Region, count: number, leaf: Leaf): FlatColumn {
  const width = widthOf(leaf.element);
  const { at, size } = firstBytes(source, width * count);
  if (leaf.type.kind === 'decimal' && width >= 1 && width <= 16) {
    const target = bench.reserve(8 * count);
    if (bench.decoders.swapToInt64(at, count, width, target.at))
      return int64Column(bench, target, count);
  }
  const offsets = allocate(Int32Array, count + 1);
  for (let i = 0; i <= count; i++) offsets[i] = i * width;
  const data = bench.copyOut(Uint8Array, source, size);
  return fromByteArrays(bytesColumn(data, offsets.subarray(0, count), offsets.subarray(1)), leaf);
}

/** Reads `count` values in the PLAIN encoding. */
export function plainValues(
  bench: Workbench,
  source: Region,
  count: number,
  leaf: Leaf,
): FlatColumn {
  switch (leaf.element.type) {
    case 'BOOLEAN':
      return booleanColumn(bench, source, count);
    case 'INT32':
      return isUnsigned(leaf.type)
        ? asDoubles(bench.copyOut(Uint32Array, source, count))
        : numberColumn(bench.copyOut(Int32Array, source, count));
    case 'INT64':
      return (isUnsigned(leaf.type) ? uint64Column : int64Column)(bench, source, count);
    case 'FLOAT':
      return asDoubles(bench.copyOut(Float32Array, source, count));
    case 'DOUBLE':
      return numberColumn(bench.copyOut(Float64Array, source, count));
    case 'BYTE_ARRAY':
      return fromByteArrays(byteArrays(bench, source, count), leaf);
    default:
      return fixedByteArrays(bench, source, count, leaf);
  }
}
