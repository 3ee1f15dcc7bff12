import { BallparkError } from '../errors.js';
import type { NamedType } from '../types/data-type.js';
import { claimHeap, HEAP_BYTES } from './claims.js';
import {
  bigIntColumn,
  bytesColumn,
  columnIn,
  dictionaryColumn,
  nestedColumn,
  numberColumn,
  type Batch,
  type BigIntColumn,
  type BytesColumn,
  type Column,
  type DictionaryColumn,
  type FlatColumn,
  type NestedColumn,
  type NumberColumn,
} from './column.js';
import { RowLoop } from './row-loop.js';
import { columnOf } from './scalars.js';
import { allocate, allocateLike } from './scratch.js';
import { flatten } from './take.js';

const MOST_BYTES = 2 ** 31 - 1;
// Below this, a call to `set` costs more than a loop.
const SHORT_COPY = 48;

export function totalLength(parts: readonly { length: number }[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

/** Joins one or more columns of one type end to end, however each is stored. */
export function concat(parts: readonly Column[]): Column {
  if (parts.length === 1) return parts[0];
  if (parts.every((part) => part.kind === 'dictionary')) {
    const dictionaries = [...new Set(parts.map((part) => part.entries))];
    if (dictionaries.length === 1 || totalLength(dictionaries) < totalLength(parts)) {
      return concatDictionaries(parts, dictionaries);
    }
  }
  const flat = parts.map(flatten);
  const [first] = flat;
  const sharesText =
    first.kind === 'bytes' && (flat as BytesColumn[]).every(({ data }) => data === first.data);
  return sharesText ? concatSpans(flat as BytesColumn[]) : concatFlat(flat);
}

/** Rows that were taken from one column, as by a join, need no copy of their text. */
function concatSpans(parts: readonly BytesColumn[]): BytesColumn {
  const [starts, ends] = (['starts', 'ends'] as const).map((side) =>
    fill(allocate(Int32Array, totalLength(parts)), parts, (part) => part[side]),
  );
  return bytesColumn(parts[0].data, starts, ends, concatValidity(parts));
}

function concatValidity(parts: readonly FlatColumn[]): Uint8Array | undefined {
  return parts.some((part) => part.valid)
    ? fill(allocate(Uint8Array, totalLength(parts)).fill(1), parts, (part) => part.valid)
    : undefined;
}

export function concatBatches(fields: readonly NamedType[], batches: readonly Batch[]): Batch {
  const joined = ({ name, type }: NamedType): Column =>
    batches.length ? concat(batches.map((batch) => columnIn(batch, name))) : columnOf(type, []);
  return {
    length: totalLength(batches),
    columns: new Map(fields.map((field) => [field.name, joined(field)])),
  };
}

function concatDictionaries(parts: readonly DictionaryColumn[], all: FlatColumn[]): Column {
  const firstCodes = new Map<FlatColumn, number>();
  all.reduce((first, entries) => (firstCodes.set(entries, first), first + entries.length), 0);
  const codes = allocate(Int32Array, totalLength(parts));
  let row = 0;
  for (const part of parts) {
    codes.set(part.codes, row);
    const shift = firstCodes.get(part.entries);
    const loop = new RowLoop();
    if (shift)
      loop.line(`${loop.at(codes.subarray(row))} += ${loop.bindInt(shift)};`).run(part.length);
    row += part.length;
  }
  return dictionaryColumn(codes, all.length === 1 ? all[0] : concatFlat(all));
}

/** Always makes new arrays that hold nothing but the rows, even from a single part. */
export function concatFlat(parts: readonly FlatColumn[]): FlatColumn {
  const length = totalLength(parts);
  const valid = concatValidity(parts);
  if (parts[0].kind === 'bytes') return concatBytes(parts as BytesColumn[], valid);
  if (parts[0].kind === 'nested') {
    claimHeap(length * HEAP_BYTES.slot);
    return nestedColumn(
      (parts as NestedColumn[]).flatMap((part) => part.values),
      valid,
    );
  }
  return concatNumeric(parts as (NumberColumn | BigIntColumn)[], length, valid);
}

function fill<
  Part extends { length: number },
  Item,
  Target extends { set(values: ArrayLike<Item>, offset: number): void },
>(
  target: Target,
  parts: readonly Part[],
  valuesOf: (part: Part) => ArrayLike<Item> | undefined,
): Target {
  let row = 0;
  for (const part of parts) {
    const values = valuesOf(part);
    if (values) target.set(values, row);
    row += part.length;
  }
  return target;
}

function concatNumeric(
  parts: readonly (NumberColumn | BigIntColumn)[],
  length: number,
  valid: Uint8Array | undefined,
): FlatColumn {
  const isApproximate = parts.some((part) => part.kind === 'number' && part.isApproximate);
  if (parts.every((part) => part.kind === 'number')) {
    const widest = parts
      .map((part) => part.values)
      .reduce((a, b) => (b.BYTES_PER_ELEMENT > a.BYTES_PER_ELEMENT ? b : a));
    const values = fill(allocateLike(widest, length), parts, (part) => part.values);
    return numberColumn(values, valid, isApproximate);
  }
  const convert = <Value>(
    part: NumberColumn | BigIntColumn,
    to: (n: number | bigint) => Value,
  ): Value[] => Array.from<number | bigint, Value>(part.values, (value) => to(value));
  if (isApproximate) {
    const values = fill(allocate(Float64Array, length), parts, (part) => convert(part, Number));
    return numberColumn(values, valid, true);
  }
  const bigInts = (part: NumberColumn | BigIntColumn): ArrayLike<bigint> =>
    part.kind === 'bigint' ? part.values : convert(part, BigInt);
  const typed = parts.filter((part) => ArrayBuffer.isView(part.values));
  if (typed.length === parts.length)
    return bigIntColumn(fill(allocate(BigInt64Array, length), parts, bigInts), valid);
  claimHeap(length * HEAP_BYTES.slot + totalLength(typed) * HEAP_BYTES.bigint);
  return bigIntColumn(
    parts.flatMap((part) => Array.from(bigInts(part))),
    valid,
  );
}

function byteLengthOf({ starts, ends }: BytesColumn): number {
  let size = 0;
  for (let i = 0; i < starts.length; i++) size += ends[i] - starts[i];
  return size;
}

export function checkByteLength(size: number): void {
  if (size <= MOST_BYTES) return;
  throw new BallparkError(
    'UNSUPPORTED',
    'One column would hold more than 2 GB of text at once. Filter, aggregate or limit it first.',
  );
}

export function copyBytes(
  source: Uint8Array,
  start: number,
  end: number,
  target: Uint8Array,
  at: number,
): void {
  if (end - start > SHORT_COPY) target.set(source.subarray(start, end), at);
  else for (let i = start; i < end; i++) target[at++] = source[i];
}

function concatBytes(parts: readonly BytesColumn[], valid: Uint8Array | undefined): BytesColumn {
  const size = parts.reduce((sum, part) => sum + byteLengthOf(part), 0);
  checkByteLength(size);
  const packed = allocate(Uint8Array, size);
  const offsets = allocate(Int32Array, totalLength(parts) + 1);
  let [row, at] = [0, (offsets[0] = 0)];
  for (const { data, starts, ends } of parts) {
    for (let i = 0; i < starts.length;) {
      // Values that already lie end to end move in one copy.
      const from = starts[i];
      do offsets[++row] = at + ends[i] - from;
      while (++i < starts.length && starts[i] === ends[i - 1]);
      copyBytes(data, from, ends[i - 1], packed, at);
      at = offsets[row];
    }
  }
  return bytesColumn(packed, offsets.subarray(0, row), offsets.subarray(1), valid);
}
