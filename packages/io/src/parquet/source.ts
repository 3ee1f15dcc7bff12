import type { ColumnChunk, RowGroup } from 'hyparquet';
import {
  findField,
  quote,
  type ColumnStatistics,
  type NamedType,
  type Source,
} from '@ballpark/core';
import type { FileRef } from '../bytes/byte-source.js';
import type { FileInput } from '../bytes/find-files.js';
import {
  fileSource,
  labelOf,
  type FileOptions,
  type FilePartition,
  type FileTable,
} from '../file-source.js';
import { mergeFields } from '../merge-fields.js';
import { damageIn, unsupported } from './damage.js';
import { footerOf, type Footer } from './footer.js';
import type { Chunk, ParquetLocation, RowSpan, WantedColumn } from './location.js';
import { leavesOf } from './schema.js';
import { distinctValuesOf, statisticsOf, type ChunkOfColumn } from './statistics.js';

interface OpenFile {
  readonly file: FileRef;
  readonly footer: Footer;
}

interface Piece extends OpenFile {
  readonly groupIndex: number;
  readonly span: RowSpan;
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

function piecesOf(files: readonly OpenFile[], partitionRows: number | undefined): Piece[] {
  const rowsOf = (group: RowGroup): number => Number(group.num_rows);
  const totalRows = files
    .flatMap(({ footer }) => footer.rowGroups)
    .reduce((sum, group) => sum + rowsOf(group), 0);
  return files.flatMap((open) =>
    open.footer.rowGroups.flatMap((group, groupIndex) => {
      const groupRows = rowsOf(group);
      const count =
        groupRows &&
        Math.ceil(groupRows / (partitionRows ?? defaultPieceRows(groupRows, totalRows)));
      const edge = (i: number): number => Math.round((groupRows / count) * i);
      return Array.from({ length: count }, (_, i) => ({
        ...open,
        groupIndex,
        span: { groupRows, start: edge(i), end: edge(i + 1) },
      }));
    }),
  );
}

function chunkOf(
  { meta_data: metadata, file_path, crypto_metadata }: ColumnChunk,
  file: FileRef,
): Chunk {
  if (!metadata || crypto_metadata) throw unsupported('Encryption');
  if (file_path) throw unsupported('A column that is stored in another file');
  const { data_page_offset: data, dictionary_page_offset: dictionary } = metadata;
  // Writers put 0 in either offset to mean that there is no such page.
  const offset = Number(dictionary && (!data || dictionary < data) ? dictionary : data);
  const size = Number(metadata.total_compressed_size);
  if (!(offset >= 0 && size >= 0 && offset + size <= file.size)) {
    throw new Error('its pages lie beyond the end of the file');
  }
  return { offset, size, codec: metadata.codec, valueCount: Number(metadata.num_values) };
}

function wantedColumn(
  { file, footer, groupIndex }: Piece,
  { name, type }: NamedType,
): WantedColumn {
  const column = footer.columns.get(name);
  if (!column || column.type.kind === 'null') return { name, type, stored: undefined };
  const { columns } = footer.rowGroups[groupIndex];
  try {
    const chunks = leavesOf(column.node).map((_, i) =>
      chunkOf(columns[column.firstChunk + i], file),
    );
    return { name, type, stored: { type: column.type, node: column.node, chunks } };
  } catch (error) {
    throw damageIn(file, `the column ${quote(name)}`, error);
  }
}

function tableOf(files: readonly OpenFile[], partitionRows: number | undefined): FileTable {
  const { fields, warnings } = mergeFields(
    files.map(({ file, footer }) => ({
      name: file.name,
      fields: [...footer.columns].map(([name, { type }]) => ({ name, type })),
    })),
  );
  const pieces = piecesOf(files, partitionRows);
  const partitionOf = (piece: Piece): FilePartition => ({
    file: piece.file,
    numRows: piece.span.end - piece.span.start,
    locate: (names): ParquetLocation => ({
      format: 'parquet',
      file: piece.file,
      groupIndex: piece.groupIndex,
      ...piece.span,
      columns: names.map((name) => wantedColumn(piece, findField(fields, name))),
    }),
  });
  const chunksOf = (name: string): ChunkOfColumn[] =>
    pieces.map(({ footer, groupIndex }) => ({
      group: footer.rowGroups[groupIndex],
      column: footer.columns.get(name),
    }));
  const statistics = new Map<string, ColumnStatistics | undefined>();
  return {
    label: labelOf(files.map(({ file }) => file)),
    fields,
    partitions: pieces.map(partitionOf),
    warnings: [...new Set(files.flatMap(({ footer }) => footer.warnings)), ...warnings],
    distinctValues: (name) => distinctValuesOf(chunksOf(name)),
    statistics: (name) => {
      if (!statistics.has(name))
        statistics.set(name, statisticsOf(findField(fields, name).type, chunksOf(name)));
      return statistics.get(name);
    },
  };
}

export function parquetSource(input: FileInput, options: FileOptions): Source {
  return fileSource(input, options, {
    owner: 'readParquet()',
    extensions: ['.parquet'],
    optionNames: [],
    open: async (found, { partitionRows, signal }) => {
      const files: OpenFile[] = [];
      for (const file of found) {
        signal.throwIfAborted();
        files.push({ file, footer: await footerOf(file) });
      }
      return tableOf(files, partitionRows);
    },
  });
}
