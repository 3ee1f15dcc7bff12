import { LRUCache } from 'lru-cache';
import { Frame, nullFrame, type PartitionReader } from '@ballpark/core';
import { claimShare, type ShareLocation } from '../folders/shares.js';
import { directoryOf, type Directory } from './directory.js';
import { partitionsOf } from './partitions.js';
import { readArrowPartition } from './reader.js';

/** Of files with several shares, each of which would otherwise read every header again. */
const directories = new LRUCache<string, Directory>({
  maxSize: 32 << 20,
  sizeCalculation: ({ batches }) => batches.reduce((sum, { header }) => sum + header.byteLength, 1),
});

/** Reads part of a local file whose headers the plan did not wait for. */
export const readArrowShare: PartitionReader = async (given, context) => {
  const share = given as ShareLocation;
  const { file, fields, sizing } = share;
  const key = `${context.runId}:${file.path}`;
  const directory = directories.get(key) ?? (await directoryOf(file, sizing));
  if (share.count > 1) directories.set(key, directory);
  const owned = claimShare(share, directory, partitionsOf(directory, fields, sizing), context);
  const names = fields.map(({ name }) => name);
  const frames: Frame[] = [];
  for (const piece of owned) frames.push(await readArrowPartition(piece.locate(names), context));
  return frames.length > 0 ? Frame.concat(frames) : nullFrame(fields, 0);
};
