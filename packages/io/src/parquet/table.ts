import { findField, perNode, type NamedType } from '@ballpark/core';
import { labelOf, type FilePartition, type FileTable } from '../file-source.js';
import { mergeFields } from '../merge-fields.js';
import { fieldsOf, type OpenFile } from './open-files.js';
import { chunkIn, locationOf, piecesOf, rowsIn, type GroupPiece } from './pieces.js';
import { distinctValuesOf, statisticsOf } from './statistics.js';

export function schemaOf(files: readonly OpenFile[]): Pick<FileTable, 'fields' | 'warnings'> {
  const { fields, warnings } = mergeFields(
    files.map(({ file, footer }) => ({ name: file.name, fields: fieldsOf(footer) })),
  );
  return {
    fields,
    warnings: [...new Set(files.flatMap(({ footer }) => footer.warnings)), ...warnings],
  };
}

export function partitionOf(piece: GroupPiece, fields: readonly NamedType[]): FilePartition {
  return {
    file: piece.file,
    numRows: piece.span.end - piece.span.start,
    locate: (names) =>
      locationOf(
        piece,
        names.map((name) => findField(fields, name)),
      ),
  };
}

/** From the piece of each partition, where its footer has been read. */
export function factsOf(
  pieces: readonly (GroupPiece | undefined)[],
  fields: readonly NamedType[],
): Pick<FileTable, 'statistics' | 'distinctValues'> {
  const statistics = perNode(({ name, type }: NamedType) =>
    statisticsOf(
      type,
      pieces.map((piece) => piece && chunkIn(piece, name)),
    ),
  );
  return {
    statistics: (name) => statistics(findField(fields, name)),
    distinctValues: (name) =>
      distinctValuesOf(pieces.flatMap((piece) => (piece ? [chunkIn(piece, name)] : []))),
  };
}

/** The table of files whose footers have all been read. */
export function wholeTable(
  files: readonly OpenFile[],
  partitionRows: number | undefined,
): FileTable {
  const { fields, warnings } = schemaOf(files);
  const totalRows = files.reduce((sum, { footer }) => sum + rowsIn(footer), 0);
  const pieces = files.flatMap((open) => piecesOf(open, { partitionRows, totalRows }));
  return {
    label: labelOf(files.map(({ file }) => file)),
    fields,
    warnings,
    partitions: pieces.map((piece) => partitionOf(piece, fields)),
    ...factsOf(pieces, fields),
  };
}
