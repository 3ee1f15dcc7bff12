import type { Column, Scalar } from '../columns/column.js';
import { dictionaryColumn, type FlatColumn } from '../columns/column.js';
import { columnOf, scalarsOf } from '../columns/scalars.js';
import { isBytes, isNested, refinementFactor, scaleOf, type DataType } from '../types/data-type.js';
import { decimalToNumber, toWhole, type Whole } from './numbers.js';

/** Whether a value is stored alike in a type and in a wider one. */
export function isStoredAlike(from: DataType, to: DataType): boolean {
  if (from.kind === 'null') return false;
  if (to.kind === 'float') return from.kind === 'float';
  return isBytes(to) || isNested(to) || refinementFactor(from, to) === 1n;
}

/** Converts a value to a type that `commonType` gave for its own. */
export function widenScalar(value: Scalar, from: DataType, to: DataType): Scalar {
  if (value === null || isStoredAlike(from, to)) return value;
  if (to.kind !== 'float') return toWhole(BigInt(value as Whole) * refinementFactor(from, to));
  const number = decimalToNumber(value as Whole, scaleOf(from));
  return to.bits === 32 ? Math.fround(number) : number;
}

export function widenColumn(column: Column, from: DataType, to: DataType): Column {
  if (isStoredAlike(from, to)) return column;
  if (column.kind === 'dictionary') {
    return dictionaryColumn(column.codes, widenColumn(column.entries, from, to) as FlatColumn);
  }
  return columnOf(
    to,
    scalarsOf(column).map((value) => widenScalar(value, from, to)),
  );
}
