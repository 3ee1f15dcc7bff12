import type { Source } from '@ballpark/core';
import type { FileInput } from '../bytes/find-files.js';
import { EXTENSIONS } from '../extensions.js';
import { fileSource, type FileOptions } from '../file-source.js';
import type { TypedFormat } from '../folders/open-files.js';
import { typedTable } from '../folders/sampled-table.js';
import { directoryOf, type Directory } from './directory.js';
import { partitionsOf } from './partitions.js';

const ARROW: TypedFormat<Directory> = {
  open: directoryOf,
  partsOf: (directories, fields, sizing) => ({
    partitions: directories.flatMap((directory) => partitionsOf(directory, fields, sizing)),
    hasEstimatedRows: directories.some(({ unread }) => unread),
    statistics: () => undefined,
  }),
  shareFormat: 'arrowShare',
};

export function arrowFileSource(input: FileInput, options: FileOptions): Source {
  return fileSource(input, options, {
    owner: 'readArrow()',
    extensions: EXTENSIONS.arrow,
    optionNames: [],
    open: (files, request) => typedTable(ARROW, files, request, options),
  });
}
