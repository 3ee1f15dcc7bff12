import type { PartitionReader } from '@ballpark/core';
import { readArrowPartition } from './arrow/reader.js';
import { readArrowShare } from './arrow/share-reader.js';
import { withConstants } from './folders/constant-columns.js';
import { readMemoryPartition } from './memory/memory-table.js';
import { readParquetPartition } from './parquet/reader.js';
import { readParquetShare } from './parquet/share-reader.js';
import { readTextPartition } from './text/reader.js';

const READERS: Readonly<Record<string, PartitionReader>> = {
  arrow: readArrowPartition,
  arrowShare: readArrowShare,
  memory: readMemoryPartition,
  parquet: readParquetPartition,
  parquetShare: readParquetShare,
  text: readTextPartition,
};

export const readPartition: PartitionReader = async (location, context) =>
  withConstants(await READERS[location.format](location, context), location);
