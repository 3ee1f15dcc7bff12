import {
  findField,
  perNode,
  type NamedType,
  type OpenRequest,
  type SourceOptions,
} from '@ballpark/core';
import { boundsAt, statisticsFrom, UNKNOWN } from '../bounds.js';
import type { FileRef } from '../bytes/byte-source.js';
import { labelOf, type FilePartition, type FileTable } from '../file-source.js';
import { openFiles, rowsOfAll, type TypedFormat } from './open-files.js';
import { openedTable } from './opened-table.js';
import { rowGuesser, sampleOf } from './sample.js';
import { SchemaGuess } from './schema-guess.js';
import type { ShareLocation } from './shares.js';

const MOST_FILES_OPENED_FIRST = 128;
const LEAST_SHARE_ROWS = 2 ** 17;

async function wholeTable(
  format: TypedFormat,
  files: readonly FileRef[],
  request: OpenRequest,
): Promise<FileTable> {
  const opened = await openFiles(format, files, request);
  const { partitionRows } = request;
  return openedTable(format, opened, { partitionRows, totalRows: rowsOfAll(opened) });
}

/** The sample's statistics, for all partitions. */
function spreadStatistics(
  sampled: FileTable,
  partitions: readonly FilePartition[],
): FileTable['statistics'] {
  const statisticsOf = perNode(({ name, type }: NamedType) => {
    const known = sampled.statistics(name);
    if (!known) return undefined;
    let next = 0;
    const bounds = partitions.map((partition) =>
      partition === sampled.partitions[next] ? boundsAt(known, next++) : UNKNOWN,
    );
    return statisticsFrom(type, bounds);
  });
  return (name) => statisticsOf(findField(sampled.fields, name));
}

/** A table of many files, from the metadata of a few. The task that reads any other opens it itself. */
async function sampledTable(
  format: TypedFormat,
  files: readonly FileRef[],
  request: OpenRequest,
): Promise<FileTable> {
  const { partitionRows } = request;
  const sample = await openFiles(format, sampleOf(files), request);
  const opened = new Map(sample.map((open) => [open.file, open]));
  const guessRows = rowGuesser(sample);
  const sized = files.map((file) => opened.get(file) ?? { file, numRows: guessRows(file) });
  const sizing = { partitionRows, totalRows: rowsOfAll(sized) };
  const sampled = openedTable(format, sample, sizing, labelOf(files));
  const guess = new SchemaGuess(sampled, (signal) =>
    wholeTable(format, files, { partitionRows, signal }),
  );
  // About the rows of a partition, so that few shares are empty.
  const shareRows =
    partitionRows ??
    sampled.partitions.reduce((most, { numRows }) => Math.max(most, numRows), LEAST_SHARE_ROWS);

  const partitions = sized.flatMap(({ file, numRows }): FilePartition[] => {
    if (opened.has(file)) return sampled.partitions.filter((each) => each.file === file);
    const count = Math.max(1, Math.round(numRows / shareRows));
    return Array.from({ length: count }, (_, index) => ({
      file,
      numRows: Math.ceil(numRows / count),
      isUnopened: true,
      accept: (report) => guess.accept(file, report as string),
      locate: (names): ShareLocation => ({
        format: format.shareFormat,
        file,
        spans: file.remote && format.shareSpans?.(file),
        index,
        count,
        sizing,
        fields: names.map((name) => findField(sampled.fields, name)),
      }),
    }));
  });
  return {
    ...sampled,
    partitions,
    hasEstimatedRows: true,
    get warnings() {
      return [...guess.warnings];
    },
    guesses: guess,
    statistics: spreadStatistics(sampled, partitions),
  };
}

/** From the metadata of every file, or of a sample if they are many. */
export function typedTable(
  format: TypedFormat,
  files: readonly FileRef[],
  request: OpenRequest,
  { clusteredBy }: SourceOptions,
): Promise<FileTable> {
  const needsAll =
    request.isThorough ||
    clusteredBy !== undefined ||
    files.length <= MOST_FILES_OPENED_FIRST ||
    (!format.shareSpans && files.some(({ remote }) => remote));
  return (needsAll ? wholeTable : sampledTable)(format, files, request);
}
