import { quote, type NamedType } from '@ballpark/core';
import type { FileRef } from '../bytes/byte-source.js';
import type { Sizing } from '../folders/open-files.js';
import { damageIn, unsupported } from '../damage.js';
import type { ParquetFile } from './footer.js';
import type { Chunk, ParquetLocation, WantedColumn } from './location.js';
import type { StatedChunk } from './row-groups.js';
import { leavesOf } from './schema.js';
import type { ChunkOfColumn } from './statistics.js';

/** A row group, or a part of a large one. */
export interface GroupPiece {
  readonly open: ParquetFile;
  readonly groupIndex: number;
  readonly start: number;
  readonly numRows: number;
}

const LARGEST_WHOLE_GROUP = 2 ** 19;
const SMALLEST_PIECE = 2 ** 17;
const LARGEST_PIECE = 2 ** 21;
const ENOUGH_PIECES = 32;

/**
 * Pieces of one row group may share pages, which each of them must then decompress. So a large group
 * is only split as far as smooth progress and bounded memory need.
 */
function defaultPieceRows(groupRows: number, totalRows: number): number {
  if (groupRows <= LARGEST_WHOLE_GROUP) return groupRows;
  return Math.min(LARGEST_PIECE, Math.max(SMALLEST_PIECE, totalRows / ENOUGH_PIECES));
}

export function piecesOf(open: ParquetFile, { partitionRows, totalRows }: Sizing): GroupPiece[] {
  return open.rowGroups.flatMap((group, groupIndex) => {
    const groupRows = group.numRows;
    const count =
      groupRows && Math.ceil(groupRows / (partitionRows ?? defaultPieceRows(groupRows, totalRows)));
    const edge = (i: number): number => Math.round((groupRows / count) * i);
    return Array.from({ length: count }, (_, i) => {
      const [start, end] = [edge(i), edge(i + 1)];
      return { open, groupIndex, start, numRows: end - start };
    });
  });
}

function chunkOf({ pages, otherFile, isEncrypted }: StatedChunk, file: FileRef): Chunk {
  if (isEncrypted) throw unsupported('Encryption');
  if (otherFile?.length) throw unsupported('A column that is stored in another file');
  if (!pages) throw new Error('the footer does not say where its pages are');
  const { dataOffset: data, dictionaryOffset: dictionary } = pages;
  // Writers put 0 in either offset to mean that there is no such page.
  const offset = Number(dictionary && (!data || dictionary < data) ? dictionary : data);
  const size = Number(pages.size);
  if (!(offset >= 0 && size >= 0 && offset + size <= file.size)) {
    throw new Error('its pages lie beyond the end of the file');
  }
  return { offset, size, codec: pages.codec, valueCount: Number(pages.valueCount) };
}

function wantedColumn({ open, groupIndex }: GroupPiece, { name, type }: NamedType): WantedColumn {
  const { file } = open;
  const column = open.columns.get(name);
  if (!column || column.type.kind === 'null') return { name, type, stored: undefined };
  const group = open.rowGroups[groupIndex];
  try {
    const chunks = leavesOf(column.node).map((_, i) =>
      chunkOf(group.chunk(column.firstChunk + i), file),
    );
    return { name, type, stored: { type: column.type, node: column.node, chunks } };
  } catch (error) {
    throw damageIn(file, `the column ${quote(name)}`, error);
  }
}

export function locationOf(piece: GroupPiece, fields: readonly NamedType[]): ParquetLocation {
  const { open, groupIndex, start, numRows } = piece;
  const groupRows = open.rowGroups[groupIndex].numRows;
  const columns = fields.map((field) => wantedColumn(piece, field));
  return {
    format: 'parquet',
    file: open.file,
    groupIndex,
    groupRows,
    start,
    end: start + numRows,
    columns,
  };
}

export function chunksIn(pieces: readonly GroupPiece[], name: string): ChunkOfColumn[] {
  return pieces.map(({ open, groupIndex }) => ({
    group: open.rowGroups[groupIndex],
    column: open.columns.get(name),
  }));
}
