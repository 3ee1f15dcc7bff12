import type { Observable } from 'rxjs';
import type { Column } from './columns/column.js';
import type { Frame, LazyColumn } from './columns/frame.js';
import type { Arena } from './columns/scratch.js';
import type { BallparkError } from './errors.js';
import type { Partition, PartitionLocation } from './partition.js';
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
  /** The same object for all sources of a subscription, which must see one version of each file. */
  readonly subscription?: object | undefined;
  /** Exact types and row counts are wanted, whatever must be read for them. */
  readonly isThorough?: boolean | undefined;
}

/** Rows that come of their own accord, and only once. */
export interface LiveSource {
  /** The connection ends when `closing` emits. */
  connect(closing: Observable<unknown>): Connection;
}

export interface Connection {
  /** Starts to keep what comes, if it has not yet. */
  start(): void;
  /** Starts, and emits a table with the first rows, or after a short wait unless it `mayWait`. */
  open(mayWait: boolean): Observable<Table>;
}

export interface Table {
  /** What `explain` calls it. */
  readonly label: string;
  readonly fields: readonly NamedType[];
  /** In file order. Each has a `numRows` of at least 1. */
  readonly partitions: readonly Partition[];
  /** The partitions' `numRows` are only in proportion to their sizes, and one may prove empty. */
  readonly hasEstimatedRows?: boolean | undefined;
  /** Nothing is known of how many rows are still to come. */
  readonly hasUnknownSize?: boolean | undefined;
  /** Its rows come in their own order, so those so far are no random sample. */
  readonly isInOrder?: boolean | undefined;
  /** Asked for with each state, so they may change as partitions are read. */
  readonly warnings: readonly string[];
  /** Further warnings, for a query that reads this column. */
  warningsAbout?(column: string): readonly string[];
  readonly guesses?: Guesses | undefined;
  statistics(column: string): ColumnStatistics | undefined;
  /** About how many values a column has, if its writer counted them. Only plans depend on it. */
  distinctValues?(column: string): number | undefined;
}

/** For a table that was opened on a sample, and that the rest of its data can prove wrong. */
export interface Guesses {
  /**
   * A better table, on which the run starts again. It is asked for when a partition has not been
   * accepted, or with the `error` of a query that does not fit this table. For such an error it gives
   * nothing if knowing more would not help.
   */
  revise(
    signal: AbortSignal,
    error?: BallparkError,
  ): Promise<Table | undefined> | Table | undefined;
  /** Before the final state: whether all that was accepted is right. Nothing if that is known. */
  confirm?(signal: AbortSignal): Promise<boolean> | undefined;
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
  /** Sends plain data to the partition's `accept`. */
  report(findings: unknown): void;
  /** For a reader that learns statistics of its own: which of these parts may hold a row that the task wants. */
  readonly partsWanted?:
    ((parts: Pick<Table, 'statistics'> & { count: number }) => number[]) | undefined;
}

/** Fetches a partition's bytes. The frame decodes them on demand. */
export type PartitionReader = (location: PartitionLocation, context: ReadContext) => Promise<Frame>;
