import type { DataType, NamedType } from '@ballpark/core';
import type { ByteSpan, FileLocation } from '../bytes/byte-source.js';
import type { Layout } from './layout.js';
import type { Block } from './message.js';
import type { BatchShape, FileColumn } from './schema.js';

export type Compression = 'lz4' | 'zstd';

/** One column of a record batch, or a part of a nested one. */
export interface StoredArray {
  readonly length: number;
  readonly hasNulls: boolean;
  readonly compression: Compression | undefined;
  /** Where they lie in the file. The first tells the nulls. */
  readonly buffers: readonly ByteSpan[];
  readonly children: readonly StoredArray[];
  /** The entries that its codes stand for: the first ones, and then each delta. */
  readonly dictionary: readonly StoredArray[] | undefined;
}

/** The rows from `start` up to `end` of an array. */
export interface ArraySlice {
  readonly array: StoredArray;
  readonly start: number;
  readonly end: number;
}

export interface WantedColumn {
  readonly name: string;
  /** May be wider than the stored one, if other files need that. */
  readonly type: DataType;
  /** Absent if this file lacks the column. There is a slice for each of the partition's batches. */
  readonly stored: { readonly layout: Layout; readonly slices: readonly ArraySlice[] } | undefined;
}

/** A wanted column, before the batches that hold it are known. */
export interface ColumnRequest extends NamedType {
  /** Absent if this file lacks the column. */
  readonly column: FileColumn | undefined;
}

export interface Slices {
  readonly numRows: number;
  readonly columns: readonly WantedColumn[];
}

/** Batches whose headers are left for the task to read. */
export interface UnreadBatches {
  readonly blocks: readonly Block[];
  readonly shape: BatchShape;
  readonly requests: readonly ColumnRequest[];
  /** By their ids. */
  readonly dictionaries: ReadonlyMap<number, readonly StoredArray[]>;
}

export interface ArrowLocation extends FileLocation {
  readonly format: 'arrow';
  /** Such as "rows 1 to 100". No other partition of the file has the same. */
  readonly place: string;
  readonly rows: Slices | UnreadBatches;
  readonly spans: readonly ByteSpan[];
}
