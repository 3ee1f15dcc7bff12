import { roundHalfAway, toWhole } from '../values/numbers.js';
import { NO_BYTES } from '../values/utf8.js';
import { isBytes, isNested, type DataType } from '../types/data-type.js';
import { BytesBuilder } from './bytes-builder.js';
import {
  bigIntColumn,
  dictionaryColumn,
  nestedColumn,
  numberColumn,
  type Column,
  type FlatColumn,
  type NumberArray,
  type Scalar,
} from './column.js';
import { allocate } from './scratch.js';

export function scalarAt(column: Column, row: number): Scalar {
  if (column.kind === 'dictionary') return scalarAt(column.entries, column.codes[row]);
  if (column.valid?.[row] === 0) return null;
  if (column.kind === 'bytes') return column.data.subarray(column.starts[row], column.ends[row]);
  return column.kind === 'bigint' ? toWhole(column.values[row]) : column.values[row];
}

export function scalarsOf(column: Column): Scalar[] {
  return Array.from({ length: column.length }, (_, row) => scalarAt(column, row));
}

/** Like `scalarsOf`, with bytes copied, for a nested value: `copyColumn` does not look inside one. */
export function ownScalarsOf(column: Column): Scalar[] {
  if (column.kind === 'dictionary' && column.entries.length < column.length) {
    const entries = ownScalarsOf(column.entries);
    return Array.from(column.codes, (code) => entries[code]);
  }
  return scalarsOf(column).map((scalar) =>
    ArrayBuffer.isView(scalar) ? new Uint8Array(scalar) : scalar,
  );
}

export function columnOf(type: DataType, scalars: readonly Scalar[]): FlatColumn {
  const valid = scalars.includes(null)
    ? new Uint8Array(scalars.map((scalar) => (scalar === null ? 0 : 1)))
    : undefined;
  if (isNested(type)) return nestedColumn(scalars, valid);
  if (isBytes(type)) {
    const builder = new BytesBuilder(scalars.length);
    for (const scalar of scalars) {
      const bytes = (scalar ?? NO_BYTES) as Uint8Array;
      builder.push(bytes, 0, bytes.length);
    }
    return builder.finish(valid);
  }
  const numbers = (valid ? scalars.map((scalar) => scalar ?? 0) : scalars) as number[];
  if (type.kind === 'float') return numberColumn(new Float64Array(numbers), valid);
  return wholeNumberColumn(numbers, valid);
}

/** Stores whole numbers in the narrowest array that holds them all. A null row may hold anything. */
export function wholeNumberColumn(
  values: ArrayLike<number | bigint>,
  valid?: Uint8Array,
): FlatColumn {
  const numbers = new Float64Array(values.length);
  let largest = 0;
  for (let i = 0; i < values.length; i++) {
    numbers[i] = valid?.[i] === 0 ? 0 : Number(values[i]);
    largest = Math.max(largest, Math.abs(numbers[i]));
  }
  if (largest < 2 ** 31) return numberColumn(new Int32Array(numbers), valid);
  if (largest <= Number.MAX_SAFE_INTEGER) return numberColumn(numbers, valid);
  const wide = Array.from(values, (value, i) => (valid?.[i] === 0 ? 0n : BigInt(value)));
  return bigIntColumn(largest < 2 ** 63 ? new BigInt64Array(wide) : wide, valid);
}

export function constantColumn(type: DataType, value: Scalar, length: number): Column {
  return dictionaryColumn(allocate(Int32Array, length).fill(0), columnOf(type, [value]));
}

/** Nothing if some value does not fit. */
function roundedToInt32(
  values: NumberArray,
  valid: Uint8Array | undefined,
): Int32Array | undefined {
  const rounded = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = valid?.[i] === 0 ? 0 : values[i];
    if (!(Math.abs(value) < 2 ** 31 - 1)) return undefined;
    const whole = value | 0;
    rounded[i] = whole + ((2 * (value - whole)) | 0);
  }
  return rounded;
}

/** Rounds estimates to their column's type. Any other column comes back as it is. */
export function roundEstimates(column: Column): Column {
  if (column.kind === 'dictionary') {
    const entries = roundEstimates(column.entries) as FlatColumn;
    return entries === column.entries ? column : dictionaryColumn(column.codes, entries);
  }
  if (column.kind !== 'number' || !column.isApproximate) return column;
  const { values, valid } = column;
  const small = roundedToInt32(values, valid);
  if (small) return numberColumn(small, valid);
  const rounded = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) rounded[i] = roundHalfAway(values[i]);
  return wholeNumberColumn(rounded, valid);
}
