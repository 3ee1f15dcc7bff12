import { cannotLoad, type PartitionReader } from '@ballpark/core';
import { readMemoryPartition } from './memory/memory-table.js';
import type { ReaderName } from './readers.js';

function onDemand(load: () => Promise<PartitionReader>): PartitionReader {
  let reader: PartitionReader | undefined;
  return async (location, context) => {
    reader ??= await load().catch((cause: unknown) => {
      throw cannotLoad(`the ${location.format} reader`, cause);
    });
    return reader(location, context);
  };
}

/** A page leaves all but small files to its workers, so it may never need these. */
export const READERS: Record<ReaderName, PartitionReader> = {
  arrow: onDemand(async () => (await import('./arrow/reader.js')).readArrowPartition),
  arrowShare: onDemand(async () => (await import('./arrow/share-reader.js')).readArrowShare),
  memory: readMemoryPartition,
  parquet: onDemand(async () => (await import('./parquet/reader.js')).readParquetPartition),
  parquetShare: onDemand(async () => (await import('./parquet/share-reader.js')).readParquetShare),
  text: onDemand(async () => (await import('./text/reader.js')).readTextPartition),
};
