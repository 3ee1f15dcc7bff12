// A remote file of many batches is opened on its footer, which has their sizes but not their rows.
import { findField, type NamedType, type Piece } from '@ballpark/core';
import type { FileRef, ReadBytes } from '../bytes/byte-source.js';
import type { FilePartition } from '../file-source.js';
import { rowsOfAll } from '../folders/open-files.js';
import { damageIn } from '../damage.js';
import { checkBatch, StoredBatch, type FindEntries } from './batch.js';
import type { Directory } from './directory.js';
import { readBlocks } from './footer-messages.js';
import type { Dictionary, Layout } from './layout.js';
import type { ArrowLocation, ColumnRequest, Slices, UnreadBatches } from './location.js';
import { MESSAGE_KINDS, type Block } from './message.js';
import { batchesPerGroup } from './pieces.js';
import { requestFor, slicesOf } from './slices.js';
import { joinSpans } from './spans.js';

/** A body this small comes along with its header, which saves a round trip. */
const SMALL_BODY = 32 << 10;

function bytesIn(blocks: readonly Block[]): number {
  return blocks.reduce((sum, { size, bodySize }) => sum + size + bodySize, 0);
}

/** In proportion to the sampled batches. */
export function estimatedRows(
  { batches, unread = [] }: Pick<Directory, 'batches' | 'unread'>,
  blocks: readonly Block[],
): number {
  const bytes = batches.reduce((sum, { body }) => sum + unread[0].size + body.size, 0);
  return Math.max(1, Math.round((rowsOfAll(batches) * bytesIn(blocks)) / bytes));
}

function dictionariesIn({ dictionary, children }: Layout): Dictionary[] {
  return dictionary ? [dictionary] : children.flatMap(dictionariesIn);
}

function dictionariesFor(
  { file, batches }: Directory,
  requests: readonly ColumnRequest[],
): UnreadBatches['dictionaries'] {
  const used = requests.flatMap(({ column }) => (column ? dictionariesIn(column.layout) : []));
  try {
    // In a file, all batches have the same ones.
    return new Map(used.map((dictionary) => [dictionary.id, batches[0].entriesOf(dictionary)]));
  } catch (error) {
    throw damageIn(file, 'a dictionary', error);
  }
}

export function unreadPartitions(
  directory: Directory,
  all: readonly Block[],
  totalRows: number,
  fields: readonly NamedType[],
): (FilePartition & Piece)[] {
  const { file, shape } = directory;
  const count = batchesPerGroup(
    directory.numRows / all.length,
    bytesIn(all) / all.length,
    totalRows,
  );
  return Array.from({ length: Math.ceil(all.length / count) }, (_, i) => {
    const blocks = all.slice(i * count, (i + 1) * count);
    const locate = (names: readonly string[]): ArrowLocation => {
      const requests = names.map((name) => requestFor(directory, findField(fields, name)));
      const spans = blocks.map(({ offset, size, bodySize }) => ({
        offset,
        size: size + (bodySize <= SMALL_BODY && names.length > 0 ? bodySize : 0),
      }));
      return {
        format: 'arrow',
        file,
        place: `batches ${i * count + 1} to ${i * count + blocks.length}`,
        rows: {
          blocks,
          shape,
          requests,
          dictionaries: dictionariesFor(directory, requests),
        },
        spans: joinSpans(spans),
      };
    };
    return { file, numRows: estimatedRows(directory, blocks), locate };
  });
}

export async function readSlices(
  file: FileRef,
  read: ReadBytes,
  { blocks, shape, requests, dictionaries }: UnreadBatches,
): Promise<Slices> {
  const find: FindEntries = ({ id }) => dictionaries.get(id) ?? [];
  const messages = await readBlocks(read, blocks, MESSAGE_KINDS.batch, file.size);
  const pieces = messages.map(({ header, body }) => {
    const batch = checkBatch(new StoredBatch(header, body, find), shape);
    return { batch, start: 0, end: batch.numRows };
  });
  return slicesOf(file, pieces, requests);
}
