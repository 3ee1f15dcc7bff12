import type { Column } from './columns/column.js';
import type { Frame, LazyColumn } from './columns/frame.js';
import type { Arena } from './columns/scratch.js';
import type { NamedType } from './types/data-type.js';

export interface SourceOptions {
  /**
   * A column that the rows are sorted by, at least so far that the ranges of any two partitions share
   * no more than an end. It is checked. Parquet statistics show it without being told.
   */
  readonly clusteredBy?: string | undefined;
}

/** Data that can be scanned. It is opened anew for each subscription. */
export interface Source extends SourceOptions {
  /** Finds the schema and the partitions, and reads no rows where it can help it. */
  open(request: OpenRequest): Promise<Table>;
}

export interface OpenRequest {
  readonly partitionRows: number | undefined;
  readonly signal: AbortSignal;
}

export interface Table {
  /** What `explain` calls it. */
  readonly label: string;
  readonly fields: readonly NamedType[];
  /** In file order, and none of them empty. */
  readonly partitions: readonly Partition[];
  readonly warnings: readonly string[];
  statistics(column: string): ColumnStatistics | undefined;
  /** About how many values a column has, if its writer counted them. Only plans depend on it. */
  distinctValues?(column: string): number | undefined;
}

export interface Partition {
  readonly numRows: number;
  /** All that any thread needs to read these columns of the partition. */
  locate(columns: readonly string[]): PartitionLocation;
}

/** Plain data. The rest of it is the format's own business. */
export interface PartitionLocation {
  readonly format: string;
}

/** Each column has one row for each partition, which is null where nothing is known. */
export interface ColumnStatistics {
  /** No value is below this. A NaN may be present whatever the bounds say. */
  readonly min: Column;
  readonly max: Column;
  readonly hasNulls: Column;
  readonly hasValues: Column;
}

export interface ReadContext {
  /** The same for all tasks of a run, so that they can share work on one thread. */
  readonly runId: string;
  /** Memory for the bytes that are fetched, which lasts as long as the task. */
  readonly arena: Arena;
  /** What the task has fetched so far, by a name of the format's choice. It may read a partition twice. */
  readonly fetched: Map<string, LazyColumn>;
}

/** Fetches a partition's bytes. The frame decodes them on demand. */
export type PartitionReader = (location: PartitionLocation, context: ReadContext) => Promise<Frame>;
