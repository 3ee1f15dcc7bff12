import type { PartitionReader } from '@ballpark/core';
import { readMemoryPartition } from './memory/memory-table.js';
import { readParquetPartition } from './parquet/reader.js';
import { readTextPartition } from './text/reader.js';

const READERS: Readonly<Record<string, PartitionReader>> = {
  memory: readMemoryPartition,
  parquet: readParquetPartition,
  text: readTextPartition,
};

export const readPartition: PartitionReader = (location, context) =>
  READERS[location.format](location, context);
