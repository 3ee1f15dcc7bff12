import type { Table } from 'apache-arrow';
import type { ObservableInput } from 'rxjs';
import type { AnyRow, SourceOptions } from '@ballpark/core';
import {
  arrowFileSource,
  arrowSource,
  csvSource,
  eventSource,
  jsonSource,
  parquetSource,
  rowsSource,
  type CsvReadOptions,
  type EventOptions,
  type FileInput,
  type FileOptions,
  type JsonReadOptions,
  type RowsOptions,
} from '@ballpark/io';
import { liveEdf, sourceEdf, type Edf } from '@ballpark/operators';
import { defaultScheduler } from '@ballpark/workers';

/**
 * Reads Parquet from a file, a glob, a folder, a URL, a `Blob` or a list of them. Columns are matched by
 * name. `Row` is for the compiler, and is not checked against the files.
 *
 * @example readParquet<Flight>('flights/*.parquet')
 */
export function readParquet<Row extends object = AnyRow>(
  files: FileInput,
  options: FileOptions = {},
): Edf<Row> {
  return sourceEdf(parquetSource(files, options), defaultScheduler);
}

/**
 * Reads CSV, TSV and the like, also gzipped. The encoding, the separator, the header and the types are
 * detected, and each has an option to override it.
 *
 * @example readCsv<Flight>('flights.csv', { dateFormat: '%d/%m/%Y' })
 */
export function readCsv<Row extends object = AnyRow>(
  files: FileInput,
  options: CsvReadOptions = {},
): Edf<Row> {
  return sourceEdf(csvSource(files, options), defaultScheduler);
}

/**
 * Reads JSON Lines, or an array of objects, with a column for each key. The types come from the values.
 *
 * @example readJson('orders/*.jsonl', { types: { price: 'decimal(9,2)' } })
 */
export function readJson<Row extends object = AnyRow>(
  files: FileInput,
  options: JsonReadOptions = {},
): Edf<Row> {
  return sourceEdf(jsonSource(files, options), defaultScheduler);
}

/**
 * Reads Arrow IPC files or streams, which includes Feather 2.
 *
 * @example readArrow<Flight>('flights.arrow')
 */
export function readArrow<Row extends object = AnyRow>(
  files: FileInput,
  options: FileOptions = {},
): Edf<Row> {
  return sourceEdf(arrowFileSource(files, options), defaultScheduler);
}

/**
 * Reads an array of objects. Each column gets the type that holds all of its values, and a missing
 * or undefined value is null.
 *
 * @example fromRows([{ item: 'tea', price: 2.5 }], { types: { price: 'decimal(9,2)' } })
 */
export function fromRows<Row extends object = AnyRow>(
  rows: readonly Row[],
  options: RowsOptions = {},
): Edf<Row> {
  return sourceEdf(rowsSource(rows, options), defaultScheduler);
}

/**
 * Reads an Apache Arrow table, with at least one partition for each record batch.
 *
 * @example fromArrow(tableFromIPC(bytes))
 */
export function fromArrow<Row extends object = AnyRow>(
  table: Table,
  options: SourceOptions = {},
): Edf<Row> {
  return sourceEdf(arrowSource(table, options), defaultScheduler);
}

/**
 * Reads a stream of objects, in batches. Values are those of the events so far, or with `expectedRows`,
 * estimates of those at the end. The state is final when the stream completes.
 *
 * @example fromEvents(orders$).pipe(aggregate({ revenue: col('amount').sum() }, { by: ['shop'] }))
 */
export function fromEvents<Row extends object = AnyRow>(
  events: ObservableInput<Row>,
  options: EventOptions = {},
): Edf<Row> {
  return liveEdf(eventSource(events, options), defaultScheduler);
}
