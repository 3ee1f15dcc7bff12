import { encodeCsv, encodeJson, encodeNdjson } from '@ballpark/io';
import type { ColumnarRows, CsvOptions } from '@ballpark/io';

/** The formats for programs to read. Nothing but rows may be written among them. */
export const DATA_FORMATS = {
  csv: encodeCsv,
  json: (rows) => encodeJson(rows),
  ndjson: encodeNdjson,
} satisfies Record<string, (rows: ColumnarRows, options: CsvOptions) => Iterable<Uint8Array>>;

export type FormatName = 'table' | keyof typeof DATA_FORMATS;

export const FORMAT_NAMES = ['table', ...Object.keys(DATA_FORMATS)] as readonly FormatName[];
