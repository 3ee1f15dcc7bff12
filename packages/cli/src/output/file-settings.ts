import { quote } from '@ballpark/core';
import { formatOfPath, type FileFormat } from '@ballpark/io';
import type { Arguments } from '../arguments/split.js';
import { UsageError } from '../arguments/usage-error.js';
import { parseChoice } from '../arguments/values.js';

export interface OutputFile {
  readonly path: string;
  readonly format: FileFormat;
}

const FILE_ONLY_FORMATS: readonly FileFormat[] = ['parquet', 'arrow'];
const FILE_FORMATS: readonly FileFormat[] = [...FILE_ONLY_FORMATS, 'csv', 'json', 'ndjson'];

function formatFor(path: string, given: string | undefined): FileFormat {
  if (given !== undefined) return parseChoice('format with --output', FILE_FORMATS, given);
  const format = formatOfPath(path);
  if (format) return format;
  throw new UsageError(
    `The name ${quote(path)} does not tell its format. Add --format with one of ${FILE_FORMATS.join(', ')}.`,
  );
}

/** What `--output` and `--format` ask for, if the result goes to a file. */
export function outputFileOf(flags: Arguments['flags']): OutputFile | undefined {
  const [path, format] = [flags.get('output')?.at(-1), flags.get('format')?.at(-1)];
  if (path === undefined) {
    if (!FILE_ONLY_FORMATS.some((name) => name === format?.toLowerCase())) return undefined;
    throw new UsageError(`--format ${format} is for files, so it needs --output FILE.`);
  }
  if (path === '' || path === '-') {
    throw new UsageError('--output takes the path of a file. Leave it out to print the result.');
  }
  // Not quoted, since a URL may hold a password.
  if (/^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(path))
    throw new UsageError('--output takes a local file, not a URL.');
  const clash = (['states', 'until-error'] as const).find((name) => flags.has(name));
  if (clash) {
    throw new UsageError(`--output writes only the exact answer, so it cannot go with --${clash}.`);
  }
  return { path, format: formatFor(path, format) };
}
