import {
  BOOLEAN,
  columnOf,
  scalarAt,
  type Column,
  type ColumnStatistics,
  type DataType,
  type Scalar,
} from '@ballpark/core';

/** The statistics of one column in one partition. */
export type Bounds = Readonly<Record<keyof ColumnStatistics, Scalar>>;

export const UNKNOWN: Bounds = { min: null, max: null, hasNulls: null, hasValues: null };

export function boundsOfConstant(value: Scalar): Bounds {
  const isNull = value === null;
  return { min: value, max: value, hasNulls: Number(isNull), hasValues: Number(!isNull) };
}

export function boundsAt(statistics: ColumnStatistics | undefined, partition: number): Bounds {
  if (!statistics) return UNKNOWN;
  const part = (name: keyof Bounds): Scalar => scalarAt(statistics[name], partition);
  return {
    min: part('min'),
    max: part('max'),
    hasNulls: part('hasNulls'),
    hasValues: part('hasValues'),
  };
}

export function statisticsFrom(type: DataType, partitions: readonly Bounds[]): ColumnStatistics {
  const part = (name: keyof Bounds, as: DataType): Column =>
    columnOf(
      as,
      partitions.map((bounds) => bounds[name]),
    );
  return {
    min: part('min', type),
    max: part('max', type),
    hasNulls: part('hasNulls', BOOLEAN),
    hasValues: part('hasValues', BOOLEAN),
  };
}
