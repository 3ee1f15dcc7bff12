import type { PartitionReader } from '@ballpark/core';
import type { LEAN_FORMATS } from './lean-formats.js';
import { readMemoryPartition } from './memory/memory-table.js';
import { readParquetPartition } from './parquet/reader.js';
import { readParquetShare } from './parquet/share-reader.js';

export const READERS: Record<(typeof LEAN_FORMATS)[number], PartitionReader> = {
  memory: readMemoryPartition,
  parquet: readParquetPartition,
  parquetShare: readParquetShare,
};
