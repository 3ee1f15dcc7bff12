import { claimHeap, HEAP_BYTES } from './claims.js';
import {
  bigIntColumn,
  bytesColumn,
  nestedColumn,
  numberColumn,
  totalLength,
  type BigIntColumn,
  type BytesColumn,
  type FlatColumn,
  type NestedColumn,
  type NumberColumn,
} from './column.js';
import { checkByteLength, copyBytes } from './copy-bytes.js';
import { allocate, allocateLike } from './scratch.js';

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

/** Rows that were taken from one column, as by a join, need no copy of their text. */
export function concatSpans(parts: readonly BytesColumn[]): BytesColumn {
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

export function byteLengthOf({ starts, ends }: BytesColumn): number {
  let size = 0;
  for (let i = 0; i < starts.length; i++) size += ends[i] - starts[i];
  return size;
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
