import type { DataType } from '@ballpark/core';
import type { ByteSpan, FileLocation } from '../bytes/byte-source.js';
import type { Layout } from './layout.js';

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

export interface ArrowLocation extends FileLocation {
  readonly format: 'arrow';
  /** The place of its first row in the file. */
  readonly firstRow: number;
  readonly numRows: number;
  readonly columns: readonly WantedColumn[];
  readonly spans: readonly ByteSpan[];
}
