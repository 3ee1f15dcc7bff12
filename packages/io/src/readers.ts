import type { PartitionReader } from '@ballpark/core';
import { readArrowPartition } from './arrow/reader.js';
import { readArrowShare } from './arrow/share-reader.js';
import { readMemoryPartition } from './memory/memory-table.js';
import { readParquetPartition } from './parquet/reader.js';
import { readParquetShare } from './parquet/share-reader.js';
import { readTextPartition } from './text/reader.js';

export const READERS = {
  arrow: readArrowPartition,
  arrowShare: readArrowShare,
  memory: readMemoryPartition,
  parquet: readParquetPartition,
  parquetShare: readParquetShare,
  text: readTextPartition,
} satisfies Record<string, PartitionReader>;

export type ReaderName = keyof typeof READERS;
