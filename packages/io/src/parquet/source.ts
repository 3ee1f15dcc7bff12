import { findField, type Source } from '@ballpark/core';
import type { FileInput } from '../bytes/find-files.js';
import { EXTENSIONS } from '../extensions.js';
import { fileSource, type FileOptions } from '../file-source.js';
import type { TypedFormat } from '../folders/open-files.js';
import { typedTable } from '../folders/sampled-table.js';
import { openParquet, type ParquetFile } from './footer.js';
import { knownColumns } from './known-columns.js';
import { locationOf, piecesOf } from './pieces.js';

const USUAL_FOOTER_BYTES = 1 << 16;
const MOST_BYTES_FETCHED_WHOLE = 1 << 18;

const PARQUET: TypedFormat<ParquetFile> = {
  open: (file, { signal }) => openParquet(file, signal),
  partsOf: (files, fields, sizing) => {
    const pieces = files.flatMap((open) => piecesOf(open, sizing));
    const known = knownColumns(files, pieces, sizing);
    return {
      partitions: pieces.map((piece) => ({
        file: piece.open.file,
        numRows: piece.numRows,
        locate: (names) =>
          locationOf(
            piece,
            names.map((name) => findField(fields, name)),
          ),
      })),
      statistics: (name) => known(findField(fields, name)).statistics,
      distinctValues: (name) => known(findField(fields, name)).distinctValues,
    };
  },
  shareFormat: 'parquetShare',
  shareSpans: ({ size }) => {
    const offset = size <= MOST_BYTES_FETCHED_WHOLE ? 0 : size - USUAL_FOOTER_BYTES;
    return [{ offset, size: size - offset }];
  },
};

export function parquetSource(input: FileInput, options: FileOptions): Source {
  return fileSource(input, options, {
    owner: 'readParquet()',
    extensions: EXTENSIONS.parquet,
    optionNames: [],
    open: (files, request) => typedTable(PARQUET, files, request, options),
  });
}
