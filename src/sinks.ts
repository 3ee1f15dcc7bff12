import { checkOptionNames, describeValue, invalidArgument } from '@ballpark/core';
import { formatOfPath, writeRows, type WriteSummary } from '@ballpark/io';
import { deliverRows, type Edf } from '@ballpark/operators';

export type { WriteSummary };

export interface WriteOptions {
  /** Stops the run and leaves no file. The promise then rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
  /** Called with the `progress` of each state. */
  readonly onProgress?: ((progress: number | null) => void) | undefined;
}

type Output = Parameters<typeof writeRows>[1];

const TYPES: Readonly<Record<string, string>> = {
  onProgress: 'function',
  stream: 'boolean',
  separator: 'string',
  keepFormulas: 'boolean',
  array: 'boolean',
};

function check(owner: string, options: WriteOptions, ...more: string[]): void {
  checkOptionNames(owner, options, ['signal', 'onProgress', ...more]);
  for (const [name, value] of Object.entries(options)) {
    const isRight = name === 'signal' ? value instanceof AbortSignal : typeof value === TYPES[name];
    if (isRight || value === undefined) continue;
    const wanted = name === 'signal' ? 'an AbortSignal' : `a ${TYPES[name]}`;
    throw invalidArgument(`${name} must be ${wanted}, not ${describeValue(value)}.`);
  }
}

function write(
  edf: Edf<unknown>,
  path: string | URL,
  { signal, onProgress }: WriteOptions,
  output: Output,
): Promise<WriteSummary> {
  return writeRows(path, { ...output, signal }, (receiver) =>
    deliverRows(edf, receiver, { signal, onProgress }),
  );
}

/**
 * Runs an edf and writes its exact answer as Parquet. The file appears whole or not at all, and rows
 * that need no sorting or grouping go to it as they are read.
 *
 * @example await writeParquet(flights.pipe(where(col('delay').gt(60))), 'late.parquet')
 * @see {@link writeArrow}, {@link writeCsv} and {@link writeJson} for other formats.
 */
export async function writeParquet<Row>(
  edf: Edf<Row>,
  path: string | URL,
  options: WriteOptions = {},
): Promise<WriteSummary> {
  check('writeParquet()', options);
  return write(edf, path, options, { format: 'parquet' });
}

/**
 * Like {@link writeParquet}, as an Arrow IPC file, or with `stream` or for `.arrows` as a stream.
 *
 * @example await writeArrow(late, 'late.arrow')
 */
export async function writeArrow<Row>(
  edf: Edf<Row>,
  path: string | URL,
  options: WriteOptions & { readonly stream?: boolean | undefined } = {},
): Promise<WriteSummary> {
  check('writeArrow()', options, 'stream');
  return write(edf, path, options, { format: 'arrow', isStream: options.stream });
}

/**
 * Like {@link writeParquet}, as CSV: with tabs for `.tsv`, and compressed for `.gz`. Text that a
 * spreadsheet would run as a formula gets a `'` before it, unless `keepFormulas` is set.
 *
 * @example await writeCsv(late, 'late.csv', { separator: ';' })
 */
export async function writeCsv<Row>(
  edf: Edf<Row>,
  path: string | URL,
  options: WriteOptions & {
    readonly separator?: ',' | '\t' | ';' | '|' | undefined;
    readonly keepFormulas?: boolean | undefined;
  } = {},
): Promise<WriteSummary> {
  check('writeCsv()', options, 'separator', 'keepFormulas');
  const { separator, keepFormulas: keepsFormulas } = options;
  return write(edf, path, options, { format: 'csv', separator, keepsFormulas });
}

/**
 * Like {@link writeParquet}, as JSON Lines, or with `array` or for `.json` as one array. It is
 * compressed for `.gz`.
 *
 * @example await writeJson(late, 'late.jsonl.gz')
 */
export async function writeJson<Row>(
  edf: Edf<Row>,
  path: string | URL,
  options: WriteOptions & { readonly array?: boolean | undefined } = {},
): Promise<WriteSummary> {
  check('writeJson()', options, 'array');
  const { array = formatOfPath(String(path)) === 'json' } = options;
  return write(edf, path, options, { format: array ? 'json' : 'ndjson' });
}
