import { findField, type NamedType, type Source } from '@ballpark/core';
import type { FileInput } from '../bytes/find-files.js';
import { EXTENSIONS } from '../extensions.js';
import {
  fileSource,
  labelOf,
  type FileOptions,
  type FilePartition,
  type FileTable,
} from '../file-source.js';
import { mergeFields } from '../merge-fields.js';
import { directoryOf, type Directory } from './directory.js';
import type { ArrowLocation } from './location.js';
import { piecesOf } from './pieces.js';
import { expectedSpans, requestFor, rowsIn, slicesOf } from './slices.js';
import { estimatedRows, unreadPartitions } from './unread-batches.js';

const FILES_AT_ONCE = 8;

function rowsOf(directory: Directory): number {
  const { batches, unread } = directory;
  return unread
    ? estimatedRows(directory, unread)
    : batches.reduce((sum, { numRows }) => sum + numRows, 0);
}

function partitionsOf(
  directory: Directory,
  totalRows: number,
  fields: readonly NamedType[],
  partitionRows: number | undefined,
): FilePartition[] {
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

function tableOf(directories: readonly Directory[], partitionRows: number | undefined): FileTable {
  const { fields, warnings } = mergeFields(
    directories.map(({ file, schema }) => ({
      name: file.name,
      fields: [...schema.columns].map(([name, { type }]) => ({ name, type })),
    })),
  );
  const totalRows = directories.reduce((sum, directory) => sum + rowsOf(directory), 0);
  return {
    label: labelOf(directories.map(({ file }) => file)),
    fields,
    partitions: directories.flatMap((each) => partitionsOf(each, totalRows, fields, partitionRows)),
    hasEstimatedRows: directories.some(({ unread }) => unread),
    warnings: [...new Set(directories.flatMap(({ schema }) => schema.warnings)), ...warnings],
    statistics: () => undefined,
  };
}

export function arrowFileSource(input: FileInput, options: FileOptions): Source {
  return fileSource(input, options, {
    owner: 'readArrow()',
    extensions: EXTENSIONS.arrow,
    optionNames: [],
    open: async (files, request) => {
      const directories: Directory[] = [];
      for (let i = 0; i < files.length; i += FILES_AT_ONCE) {
        const some = files.slice(i, i + FILES_AT_ONCE);
        directories.push(...(await Promise.all(some.map((file) => directoryOf(file, request)))));
      }
      return tableOf(directories, request.partitionRows);
    },
  });
}
