import { BallparkError, findField, quote, type NamedType, type Source } from '@ballpark/core';
import type { FileInput } from '../bytes/find-files.js';
import {
  fileSource,
  labelOf,
  type FileOptions,
  type FilePartition,
  type FileTable,
} from '../file-source.js';
import { mergeFields } from '../merge-fields.js';
import { damageIn } from '../parquet/damage.js';
import { directoryOf, type Directory } from './directory.js';
import type { ArrowLocation, WantedColumn } from './location.js';
import { spansOf } from './needed-bytes.js';
import { piecesOf, type Piece } from './pieces.js';
import { joinSpans } from './spans.js';

const FILES_AT_ONCE = 8;

function wantedColumn(
  { file, schema }: Directory,
  pieces: readonly Piece[],
  { name, type }: NamedType,
): WantedColumn {
  const column = schema.columns.get(name);
  if (!column || column.type.kind === 'null') return { name, type, stored: undefined };
  const { layout, first } = column;
  try {
    if (layout.obstacle) {
      const message = `The Arrow type ${layout.obstacle} is not supported. Select the other columns.`;
      throw new BallparkError('UNSUPPORTED', message);
    }
    const slices = pieces.map(({ batch, start, end }) => ({
      array: batch.arrayOf(layout, first),
      start,
      end,
    }));
    return { name, type, stored: { layout, slices } };
  } catch (error) {
    throw damageIn(file, `the column ${quote(name)}`, error);
  }
}

function partitionOf(
  directory: Directory,
  pieces: readonly Piece[],
  firstRow: number,
  fields: readonly NamedType[],
): FilePartition {
  const { file } = directory;
  const numRows = pieces.reduce((sum, { start, end }) => sum + end - start, 0);
  const locate = (names: readonly string[]): ArrowLocation => {
    const columns = names.map((name) => wantedColumn(directory, pieces, findField(fields, name)));
    const spans = columns.flatMap(
      ({ stored }) => stored?.slices.flatMap((slice) => spansOf(stored.layout, slice)) ?? [],
    );
    return { format: 'arrow', file, firstRow, numRows, columns, spans: joinSpans(spans) };
  };
  return { file, numRows, locate };
}

function tableOf(directories: readonly Directory[], partitionRows: number | undefined): FileTable {
  const { fields, warnings } = mergeFields(
    directories.map(({ file, schema }) => ({
      name: file.name,
      fields: [...schema.columns].map(([name, { type }]) => ({ name, type })),
    })),
  );
  const totalRows = directories
    .flatMap(({ batches }) => batches)
    .reduce((sum, { numRows }) => sum + numRows, 0);
  const partitions = directories.flatMap((directory) => {
    let nextRow = 0;
    return piecesOf(directory.batches, totalRows, partitionRows).map((pieces) => {
      const partition = partitionOf(directory, pieces, nextRow, fields);
      nextRow += partition.numRows;
      return partition;
    });
  });
  return {
    label: labelOf(directories.map(({ file }) => file)),
    fields,
    partitions,
    warnings: [...new Set(directories.flatMap(({ schema }) => schema.warnings)), ...warnings],
    statistics: () => undefined,
  };
}

export function arrowFileSource(input: FileInput, options: FileOptions): Source {
  return fileSource(input, options, {
    owner: 'readArrow()',
    extensions: ['.arrow', '.arrows', '.feather', '.ipc'],
    optionNames: [],
    open: async (files, { partitionRows, signal }) => {
      const directories: Directory[] = [];
      for (let i = 0; i < files.length; i += FILES_AT_ONCE) {
        const some = files.slice(i, i + FILES_AT_ONCE);
        directories.push(...(await Promise.all(some.map((file) => directoryOf(file, signal)))));
      }
      return tableOf(directories, partitionRows);
    },
  });
}
