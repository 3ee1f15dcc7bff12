import type { PartitionReader } from '@ballpark/core';
import { withConstants } from './folders/constant-columns.js';
import { READERS, type ReaderName } from './readers.js';

export const readPartition: PartitionReader = async (location, context) =>
  withConstants(await READERS[location.format as ReaderName](location, context), location);
