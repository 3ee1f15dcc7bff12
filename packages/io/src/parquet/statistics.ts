import type { RowGroup } from 'hyparquet';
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
import { annotationOf } from './schema.js';

const ONLY_NULLS = boundsOfConstant(null);

// hyparquet gives a decimal's bounds as doubles, from which smaller ones can be had back exactly.
const MOST_RECOVERABLE = 2 ** 49;

function toScalar(bound: unknown, { type, node: { element } }: FileColumn): Scalar {
  if (bound === undefined || element.type === 'INT96' || annotationOf(element) === 'UUID')
    return null;
  if (isBytes(type)) return ArrayBuffer.isView(bound) ? (bound as Uint8Array) : null;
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

function boundsOf(group: RowGroup, column: FileColumn, tableType: DataType): Bounds {
  const statistics = group.columns[column.firstChunk].meta_data?.statistics;
  if (!statistics) return UNKNOWN;
  const { type, node } = column;
  // The older fields are in signed order, which is wrong for text and for unsigned numbers.
  const isSigned =
    !node.element.type?.includes('BYTE_ARRAY') && (type.kind !== 'integer' || type.signed);
  const [min, max] = [
    statistics.min_value ?? (isSigned ? statistics.min : undefined),
    statistics.max_value ?? (isSigned ? statistics.max : undefined),
  ].map((bound) => widenScalar(toScalar(bound, column), type, tableType));
  const nulls = statistics.null_count;
  const isCounted = nulls !== undefined && nulls >= 0;
  // A writer that put NaN in one bound may have spoilt the other, and one that crossed them has
  // used the wrong order.
  const isBounded = min !== null && max !== null && isOrdered(min, max);
  return {
    min: isBounded ? min : null,
    max: isBounded ? max : null,
    hasNulls: isCounted ? Number(nulls > 0) : null,
    hasValues: isCounted ? Number(nulls < group.num_rows) : null,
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
    const count = column
      ? group.columns[column.firstChunk].meta_data?.statistics?.distinct_count
      : 0;
    if (count === undefined) return undefined;
    [most, mostRows] = [Math.max(most, Number(count)), Math.max(mostRows, Number(group.num_rows))];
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
