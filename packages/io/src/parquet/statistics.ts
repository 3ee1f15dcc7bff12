import type { ParquetParsers } from 'hyparquet';
import { convertMetadata } from 'hyparquet/src/metadata.js';
import {
  compareBytes,
  isBytes,
  isNested,
  powerOfTen,
  toWhole,
  widenScalar,
  type ColumnStatistics,
  type DataType,
  type Scalar,
  type Whole,
} from '@ballpark/core';
import { boundsOfConstant, statisticsFrom, UNKNOWN, type Bounds } from '../bounds.js';
import type { FileColumn } from './footer.js';
import type { RowGroup, StatedStatistics } from './row-groups.js';
import { annotationOf, fixedWidthOf } from './schema.js';

const ONLY_NULLS = boundsOfConstant(null);

// hyparquet gives a decimal's bounds as doubles, from which smaller ones can be had back exactly.
const MOST_RECOVERABLE = 2 ** 49;

// Bounds stay as they are stored, because a `Date` or a string would lose precision.
const unchanged = <Value>(value: Value): Value => value;
const RAW_PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: unchanged,
  timestampFromMicroseconds: unchanged,
  timestampFromNanoseconds: unchanged,
  dateFromDays: unchanged,
  stringFromBytes: unchanged,
};

function toScalar(stored: Uint8Array | undefined, { type, node: { element } }: FileColumn): Scalar {
  if (!stored || element.type === 'INT96' || annotationOf(element) === 'UUID') return null;
  if (isBytes(type)) return stored;
  // A bound of the wrong size says nothing.
  const isSound =
    element.type === 'BOOLEAN' ? stored.length === 1 : stored.length === fixedWidthOf(element);
  if (!isSound) return null;
  const bound: unknown = convertMetadata(stored, element, RAW_PARSERS as ParquetParsers);
  if (typeof bound === 'object' || Number.isNaN(bound)) return null;
  if (type.kind === 'decimal' && element.converted_type === 'DECIMAL') {
    const unscaled = Math.round((bound as number) * powerOfTen(element.scale ?? 0));
    return Math.abs(unscaled) < MOST_RECOVERABLE ? unscaled : null;
  }
  return typeof bound === 'bigint' ? toWhole(bound) : Number(bound);
}

function isOrdered(min: Scalar, max: Scalar): boolean {
  if (typeof min !== 'object') return min <= (max as Whole);
  const [low, high] = [min, max] as Uint8Array[];
  return compareBytes(low, 0, low.length, high, 0, high.length) <= 0;
}

function statedIn(group: RowGroup, { firstChunk }: FileColumn): StatedStatistics | undefined {
  return group.chunk(firstChunk).pages?.statistics;
}

function boundsOf(group: RowGroup, column: FileColumn, tableType: DataType): Bounds {
  const statistics = statedIn(group, column);
  if (!statistics) return UNKNOWN;
  const { type, node } = column;
  // The older fields are in signed order, which is wrong for text and for unsigned numbers.
  const isSigned =
    !node.element.type?.includes('BYTE_ARRAY') && (type.kind !== 'integer' || type.signed);
  const [min, max] = [
    statistics.min ?? (isSigned ? statistics.signedMin : undefined),
    statistics.max ?? (isSigned ? statistics.signedMax : undefined),
  ].map((bound) => widenScalar(toScalar(bound, column), type, tableType));
  const nulls = statistics.nullCount;
  const isCounted = nulls !== undefined && nulls >= 0;
  // A writer that put NaN in one bound may have spoilt the other, and one that crossed them has
  // used the wrong order.
  const isBounded = min !== null && max !== null && isOrdered(min, max);
  return {
    min: isBounded ? min : null,
    max: isBounded ? max : null,
    hasNulls: isCounted ? Number(nulls > 0) : null,
    hasValues: isCounted ? Number(nulls < group.numRows) : null,
  };
}

export interface ChunkOfColumn {
  readonly group: RowGroup;
  /** Missing where a partition's file lacks it. */
  readonly column: FileColumn | undefined;
}

/** The most in any row group, provided that values repeat so much that others will have the same ones. */
export function distinctValuesOf(chunks: readonly ChunkOfColumn[]): number | undefined {
  let [most, mostRows] = [0, 0];
  for (const { group, column } of chunks) {
    const count = column ? statedIn(group, column)?.distinctCount : 0;
    if (count === undefined) return undefined;
    [most, mostRows] = [Math.max(most, count), Math.max(mostRows, group.numRows)];
  }
  return chunks.length === 1 || most < mostRows / 2 ? most : undefined;
}

export function statisticsOf(
  type: DataType,
  partitions: readonly ChunkOfColumn[],
): ColumnStatistics | undefined {
  if (isNested(type) || type.kind === 'null') return undefined;
  const bounds = partitions.map(({ group, column }) =>
    column && column.type.kind !== 'null' ? boundsOf(group, column, type) : ONLY_NULLS,
  );
  return statisticsFrom(type, bounds);
}
