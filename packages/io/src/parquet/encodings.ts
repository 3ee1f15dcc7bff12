import type { Encoding } from 'hyparquet';
import { alpDecode } from 'hyparquet/src/alp.js';
import {
  allocate,
  bytesColumn,
  checkByteLength,
  copyBytes,
  numberColumn,
  type BytesColumn,
  type FlatColumn,
} from '@ballpark/core';
import { afterBytes, firstBytes, type Region, type Workbench } from '../wasm/workbench.js';
import { fromByteArrays } from './byte-array-types.js';
import { unsupported } from '../damage.js';
import { plainValues, widthOf, type Leaf } from './plain-values.js';
import { deltasHold, MOST_TRUSTED_COUNT, runsHold } from './stated-counts.js';

type ValueDecoder = (bench: Workbench, source: Region, count: number, leaf: Leaf) => FlatColumn;

export function badCodes(): Error {
  return new Error('a page has too few codes, or a code that is out of range');
}

/** Run-length encoded and bit-packed numbers, each of which must be below `limit`. */
export function hybridValues(
  bench: Workbench,
  source: Region,
  width: number,
  count: number,
  limit: number,
): Int32Array {
  const isPlausible = count <= MOST_TRUSTED_COUNT || runsHold(bench.bytes(source), width, count);
  const values =
    isPlausible &&
    bench.produce(Int32Array, count, (target) =>
      bench.decoders.unpackHybrid(source.at, source.size, width, target, count, limit),
    );
  if (!values) throw badCodes();
  return values;
}

/** Splits off a part that follows its own four-byte length. */
export function lengthPrefixed(bench: Workbench, source: Region): [part: Region, rest: Region] {
  const [size] = bench.copyOut(Uint32Array, source, 1);
  const body = afterBytes(source, 4);
  return [firstBytes(body, size), afterBytes(body, size)];
}

function deltas(
  bench: Workbench,
  source: Region,
  count: number,
  width: number,
): [values: Region, rest: Region] {
  const invalid = (): Error => new Error('a page has invalid deltas');
  if ((width !== 4 && width !== 8) || !deltasHold(bench.bytes(source), count)) throw invalid();
  const target = bench.reserve(width * count);
  const used = bench.decoders.unpackDeltas(source.at, source.size, target.at, count, width);
  if (used < 0) throw invalid();
  return [target, afterBytes(source, used)];
}

function lengths(
  bench: Workbench,
  source: Region,
  count: number,
): [lengths: Int32Array, rest: Region] {
  const [region, rest] = deltas(bench, source, count, 4);
  const values = bench.copyOut(Int32Array, region, count);
  if (values.some((length) => length < 0)) throw new Error('a string has a negative length');
  return [values, rest];
}

/** An empty column with spans of the given sizes, end to end. */
function spansOf(
  count: number,
  sizeAt: (i: number) => number,
  data: (size: number) => Uint8Array,
): BytesColumn {
  const offsets = allocate(Int32Array, count + 1);
  let size = (offsets[0] = 0);
  for (let i = 0; i < count; i++) offsets[i + 1] = size += sizeAt(i);
  checkByteLength(size);
  return bytesColumn(data(size), offsets.subarray(0, count), offsets.subarray(1));
}

function afterTheirLengths(bench: Workbench, source: Region, count: number): BytesColumn {
  const [sizes, rest] = lengths(bench, source, count);
  return spansOf(
    count,
    (i) => sizes[i],
    (size) => bench.copyOut(Uint8Array, rest, size),
  );
}

/** Each value starts with some bytes of the one before. */
function withSharedPrefixes(bench: Workbench, source: Region, count: number): BytesColumn {
  const [prefixes, rest] = lengths(bench, source, count);
  const suffixes = afterTheirLengths(bench, rest, count);
  const sizeAt = (i: number): number => prefixes[i] + suffixes.ends[i] - suffixes.starts[i];
  if (prefixes.some((prefix, i) => prefix > (i === 0 ? 0 : sizeAt(i - 1)))) {
    throw new Error('a string shares more bytes than the one before it has');
  }
  const column = spansOf(count, sizeAt, (size) => allocate(Uint8Array, size));
  const { data, starts } = column;
  for (let i = 0; i < count; i++) {
    if (i > 0) copyBytes(data, starts[i - 1], starts[i - 1] + prefixes[i], data, starts[i]);
    copyBytes(suffixes.data, suffixes.starts[i], suffixes.ends[i], data, starts[i] + prefixes[i]);
  }
  return column;
}

function ofByteArrays(
  decode: (bench: Workbench, source: Region, count: number) => BytesColumn,
): ValueDecoder {
  return (bench, source, count, leaf) => {
    if (!leaf.element.type?.endsWith('BYTE_ARRAY'))
      throw new Error('numbers are encoded as strings');
    return fromByteArrays(decode(bench, source, count), leaf);
  };
}

const DECODERS: Partial<Record<Encoding, ValueDecoder>> = {
  PLAIN: plainValues,
  RLE: (bench, source, count, { element }) => {
    if (element.type !== 'BOOLEAN') throw new Error('only booleans may be run-length encoded');
    return numberColumn(hybridValues(bench, lengthPrefixed(bench, source)[0], 1, count, 2));
  },
  DELTA_BINARY_PACKED: (bench, source, count, leaf) =>
    plainValues(bench, deltas(bench, source, count, widthOf(leaf.element))[0], count, leaf),
  DELTA_LENGTH_BYTE_ARRAY: ofByteArrays(afterTheirLengths),
  DELTA_BYTE_ARRAY: ofByteArrays(withSharedPrefixes),
  BYTE_STREAM_SPLIT: (bench, source, count, leaf) => {
    const width = widthOf(leaf.element);
    const target = bench.reserve(firstBytes(source, width * count).size);
    bench.decoders.unsplitStreams(source.at, count, width, target.at);
    return plainValues(bench, target, count, leaf);
  },
  ALP: (bench, source, count, { element }) => {
    // A vector of up to 2^15 values takes more than 8 bytes.
    firstBytes(source, Math.floor(count / 2 ** 12));
    const reader = { view: new DataView(bench.bytes(source).slice().buffer), offset: 0 };
    return numberColumn(Float64Array.from(alpDecode(reader, count, element.type ?? 'DOUBLE')));
  },
};

/** Reads `count` values that are neither null nor codes of a dictionary. */
export function decodeValues(
  bench: Workbench,
  encoding: Encoding,
  source: Region,
  count: number,
  leaf: Leaf,
): FlatColumn {
  const decode = DECODERS[encoding];
  if (!decode) throw unsupported(`The encoding ${encoding ?? 'that it uses'}`);
  return decode(bench, source, count, leaf);
}
