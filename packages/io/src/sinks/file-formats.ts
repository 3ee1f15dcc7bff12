import { describeValue, invalidArgument, quote } from '@ballpark/core';
import { TAB_EXTENSIONS, WRITTEN_EXTENSIONS } from '../extensions.js';
import { arrowEncoder } from './arrow.js';
import { csvEncoder, SEPARATORS, type CsvOptions } from './csv.js';
import type { Encoding } from './encoder.js';
import { jsonEncoder, ndjsonEncoder } from './json.js';
import { parquetEncoding } from './parquet/encoder.js';

export interface FormatOptions extends CsvOptions {
  /** Arrow's stream format, in place of its file format. */
  readonly isStream?: boolean | undefined;
}

interface Format {
  readonly isText: boolean;
  encoding(extension: string, options: FormatOptions): Encoding;
}

function arrowEncoding(extension: string, { isStream }: FormatOptions): Encoding {
  return { encoderFor: (fields) => arrowEncoder(fields, isStream ?? extension === '.arrows') };
}

function csvEncoding(extension: string, options: FormatOptions): Encoding {
  const { separator = TAB_EXTENSIONS.includes(extension) ? '\t' : ',' } = options;
  if (SEPARATORS.includes(separator))
    return { encoderFor: (fields) => csvEncoder(fields, { ...options, separator }) };
  const known = SEPARATORS.map(quote).join(', ');
  throw invalidArgument(`separator must be one of ${known}, not ${describeValue(separator)}.`);
}

const FORMATS = {
  parquet: { isText: false, encoding: parquetEncoding },
  arrow: { isText: false, encoding: arrowEncoding },
  csv: { isText: true, encoding: csvEncoding },
  json: { isText: true, encoding: () => ({ encoderFor: jsonEncoder }) },
  ndjson: { isText: true, encoding: () => ({ encoderFor: ndjsonEncoder }) },
} satisfies Record<keyof typeof WRITTEN_EXTENSIONS, Format>;

export type FileFormat = keyof typeof FORMATS;

export function isGzipPath(path: string): boolean {
  return /\.gz$/i.test(path);
}

function extensionOf(path: string): string {
  return /(\.\w+?)(?:\.gz)?$/.exec(path.toLowerCase())?.[1] ?? '';
}

/** The format that a file's extension names. */
export function formatOfPath(path: string): FileFormat | undefined {
  const names = Object.keys(FORMATS) as FileFormat[];
  return names.find((name) => WRITTEN_EXTENSIONS[name].includes(extensionOf(path)));
}

export function encodingOf(name: FileFormat, path: string, options: FormatOptions): Encoding {
  const format: Format = FORMATS[name];
  if (isGzipPath(path) && !format.isText) {
    throw invalidArgument(
      `Only CSV and JSON are written with gzip, so ${quote(path)} cannot end in .gz.`,
    );
  }
  return format.encoding(extensionOf(path), options);
}
