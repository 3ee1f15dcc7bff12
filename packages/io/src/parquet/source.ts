import type { Source } from '@ballpark/core';
import type { FileInput } from '../bytes/find-files.js';
import { EXTENSIONS } from '../extensions.js';
import { fileSource, type FileOptions } from '../file-source.js';
import { openFiles } from './open-files.js';
import { sampledTable } from './sampled-table.js';
import { wholeTable } from './table.js';

const MOST_FILES_OPENED_FIRST = 128;

export function parquetSource(input: FileInput, options: FileOptions): Source {
  return fileSource(input, options, {
    owner: 'readParquet()',
    extensions: EXTENSIONS.parquet,
    optionNames: [],
    open: async (files, request) => {
      const needsAll = request.isThorough || options.clusteredBy !== undefined;
      return needsAll || files.length <= MOST_FILES_OPENED_FIRST
        ? wholeTable(await openFiles(files, request.signal), request.partitionRows)
        : sampledTable(files, request);
    },
  });
}
