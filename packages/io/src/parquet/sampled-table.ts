import { findField, type OpenRequest } from '@ballpark/core';
import type { ByteSpan, FileRef } from '../bytes/byte-source.js';
import { labelOf, type FilePartition, type FileTable } from '../file-source.js';
import { openFiles } from './open-files.js';
import { piecesOf, rowsIn, type GroupPiece } from './pieces.js';
import { rowGuesser, sampleOf, shareRowsOf } from './sample.js';
import { SchemaGuess } from './schema-guess.js';
import type { ShareLocation } from './share-reader.js';
import { factsOf, partitionOf, schemaOf } from './table.js';

const USUAL_FOOTER_BYTES = 1 << 16;
const MOST_BYTES_FETCHED_WHOLE = 1 << 18;

function tailOf({ size }: FileRef): ByteSpan {
  const offset = size <= MOST_BYTES_FETCHED_WHOLE ? 0 : size - USUAL_FOOTER_BYTES;
  return { offset, size: size - offset };
}

/** A table of many files, from the footers of a few. The task that reads any other opens it itself. */
export async function sampledTable(
  files: readonly FileRef[],
  { partitionRows, signal }: OpenRequest,
): Promise<FileTable> {
  const sample = await openFiles(sampleOf(files), signal);
  const footers = new Map(sample.map(({ file, footer }) => [file, footer]));
  const schema = schemaOf(sample);
  const { fields } = schema;
  const guess = new SchemaGuess(schema, files, partitionRows);
  const guessRows = rowGuesser(sample);
  const rows = files.map((file) => {
    const footer = footers.get(file);
    return footer ? rowsIn(footer) : guessRows(file);
  });
  const sizing = { partitionRows, totalRows: rows.reduce((sum, each) => sum + each) };
  const shareRows = shareRowsOf(sample, sizing);

  const sharesOf = (file: FileRef, fileRows: number): FilePartition[] => {
    const count = Math.max(1, Math.round(fileRows / shareRows));
    return Array.from({ length: count }, (_, index) => ({
      file,
      numRows: Math.ceil(fileRows / count),
      isUnopened: true,
      accept: (report) => guess.accept(file, report as string),
      locate: (names): ShareLocation => ({
        format: 'parquetShare',
        file,
        spans: [tailOf(file)],
        index,
        count,
        sizing,
        fields: names.map((name) => findField(fields, name)),
      }),
    }));
  };
  const parts = files.flatMap((file, i): { partition: FilePartition; piece?: GroupPiece }[] => {
    const footer = footers.get(file);
    if (!footer) return sharesOf(file, rows[i]).map((partition) => ({ partition }));
    return piecesOf({ file, footer }, sizing).map((piece) => ({
      partition: partitionOf(piece, fields),
      piece,
    }));
  });
  return {
    label: labelOf(files),
    fields,
    partitions: parts.map(({ partition }) => partition),
    hasEstimatedRows: true,
    get warnings() {
      return [...guess.warnings];
    },
    guesses: guess,
    ...factsOf(
      parts.map(({ piece }) => piece),
      fields,
    ),
  };
}
