import { findField, type NamedType, type Piece } from '@ballpark/core';
import type { FilePartition } from '../file-source.js';
import type { Sizing } from '../folders/open-files.js';
import type { Directory } from './directory.js';
import type { ArrowLocation } from './location.js';
import { piecesOf } from './pieces.js';
import { expectedSpans, requestFor, rowsIn, slicesOf } from './slices.js';
import { unreadPartitions } from './unread-batches.js';

export function partitionsOf(
  directory: Directory,
  fields: readonly NamedType[],
  { totalRows, partitionRows }: Sizing,
): (FilePartition & Piece)[] {
  const { file, batches, unread } = directory;
  if (unread) return unreadPartitions(directory, unread, totalRows, fields);
  let rowsBefore = 0;
  return piecesOf(batches, totalRows, partitionRows).map((pieces) => {
    const numRows = rowsIn(pieces);
    const place = `rows ${rowsBefore + 1} to ${(rowsBefore += numRows)}`;
    const locate = (names: readonly string[]): ArrowLocation => {
      const requests = names.map((name) => requestFor(directory, findField(fields, name)));
      const rows = slicesOf(file, pieces, requests);
      return { format: 'arrow', file, place, rows, spans: expectedSpans(rows) };
    };
    return { file, numRows, locate };
  });
}
