import type { CompressionCodec, SchemaTree } from 'hyparquet';
import type { DataType, PartitionLocation } from '@ballpark/core';
import type { ByteSpan, FileRef } from '../bytes/byte-source.js';

/** The pages of a chunk that one piece of a split row group needs. */
export interface ChunkPart {
  /** Empty if there is none. */
  readonly dictionary: ByteSpan;
  readonly data: ByteSpan;
  /** The rows of the group that those pages hold. */
  readonly firstRow: number;
  readonly endRow: number;
}

/** The pages of one leaf column in one row group. */
export interface Chunk {
  readonly offset: number;
  readonly size: number;
  readonly codec: CompressionCodec;
  /** Counting nulls and empty lists. */
  readonly valueCount: number;
  /** Set if only these pages have been fetched. */
  readonly part?: ChunkPart | undefined;
}

export interface StoredColumn {
  readonly type: DataType;
  readonly node: SchemaTree;
  /** One for each leaf. */
  readonly chunks: readonly Chunk[];
}

export interface WantedColumn {
  readonly name: string;
  /** May be wider than the stored one, if other files need that. */
  readonly type: DataType;
  /** Absent if this file lacks the column. */
  readonly stored: StoredColumn | undefined;
}

/** The rows from `start` up to `end` of a row group. */
export interface RowSpan {
  readonly groupRows: number;
  readonly start: number;
  readonly end: number;
}

export interface ParquetLocation extends PartitionLocation, RowSpan {
  readonly format: 'parquet';
  readonly file: FileRef;
  readonly groupIndex: number;
  readonly columns: readonly WantedColumn[];
}
