import {
  BallparkError,
  compareBytes,
  INT32,
  INT64,
  isExactNumber,
  quote,
  rangeOf,
  typeName,
  type BigIntColumn,
  type BytesColumn,
  type FlatColumn,
  type NumberColumn,
  type TypeOf,
  type Whole,
} from '@ballpark/core';
import type { ColumnMetaData } from './library.js';
import type { Leaf } from './schema.js';

type Bounds = Pick<NonNullable<ColumnMetaData['statistics']>, 'min_value' | 'max_value'>;

// All bounds stay in memory until the footer is written, and every reader has to load them.
const MOST_BOUND_BYTES = 256;

function bytesBounds({ data, starts, ends, length }: BytesColumn): Bounds {
  const compare = (a: number, b: number): number =>
    compareBytes(data, starts[a], ends[a], data, starts[b], ends[b]);
  let [least, most] = [0, 0];
  for (let row = 1; row < length; row++) {
    if (compare(row, least) < 0) least = row;
    else if (compare(row, most) > 0) most = row;
  }
  const [min, max] = [least, most].map((row) => data.subarray(starts[row], ends[row]));
  return Math.max(min.length, max.length) > MOST_BOUND_BYTES
    ? {}
    : { min_value: new Uint8Array(min), max_value: new Uint8Array(max) };
}

/** Both are NaN if any value is. */
function extremesOf(column: NumberColumn | BigIntColumn): [Whole, Whole] {
  if (column.kind === 'bigint') {
    let [min, max] = [column.values[0], column.values[0]];
    for (const value of column.values) {
      if (value < min) min = value;
      else if (value > max) max = value;
    }
    return [min, max];
  }
  const { values } = column;
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    min = Math.min(min, values[i]);
    max = Math.max(max, values[i]);
  }
  return [min, max];
}

function checkRange(min: Whole, max: Whole, { path, storedType, element }: Leaf): void {
  const physical = (element.type === 'INT64' ? INT64 : INT32) as TypeOf<'integer'>;
  const [least, most] = rangeOf(isExactNumber(storedType) ? storedType : physical);
  if (min >= least && max <= most) return;
  throw new BallparkError(
    'INVALID_VALUE',
    `The column ${quote(path[0])} holds a value that is beyond ${typeName(storedType)} in Parquet.`,
  );
}

/** The bounds of values that are not null. It throws if one of them would not fit in the file. */
export function checkedBounds(column: FlatColumn, leaf: Leaf): Bounds {
  if (column.length === 0) return {};
  if (column.kind === 'bytes') return bytesBounds(column);
  const [min, max] = extremesOf(column as NumberColumn | BigIntColumn);
  const { kind } = leaf.storedType;
  if (kind === 'float') {
    // Readers that sort NaN above all numbers would skip it, given the bounds of the others.
    if (Number.isNaN(min)) return {};
    return { min_value: min === 0 ? -0 : min, max_value: max === 0 ? 0 : max };
  }
  checkRange(min, max, leaf);
  // The library would take a decimal's bound that is a number as not yet scaled.
  const convert = kind === 'decimal' || leaf.element.type === 'INT64' ? BigInt : Number;
  return { min_value: convert(min), max_value: convert(max) };
}
