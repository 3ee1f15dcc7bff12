import {
  BallparkError,
  lackingColumnOf,
  quote,
  type OpenRequest,
  type Source,
  type Table,
  type TaskScheduler,
} from '@ballpark/core';
import { arrowFileSource, csvSource, detectFormat, jsonSource, parquetSource } from '@ballpark/io';
import { sourceEdf, type Edf } from '@ballpark/operators';
import { defaultScheduler, inlineScheduler } from '@ballpark/workers';
import type { ReadSettings } from '../arguments/read-flags.js';
import { tellWarnings } from '../process/messages.js';
import { inputAt } from './pipes.js';
import type { Spool } from './spool.js';

// A command's threads start cold and serve one query, so they pay later than a program's do.
const MOST_INLINE_ROWS = 2 ** 20;

function schedulerFor(rows: number): TaskScheduler {
  return rows <= MOST_INLINE_ROWS ? inlineScheduler : defaultScheduler(rows);
}

/** For the formats that are not read from their start. */
async function wholeOf(input: string | Spool, signal: AbortSignal): Promise<string | File> {
  if (typeof input === 'string') return input;
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for await (const chunk of input.chunks(signal)) chunks.push(chunk as Uint8Array<ArrayBuffer>);
  return new File(chunks, input.name);
}

/** The flags hold for all of a query's files, so one of them may well lack a column that --type names. */
async function openCsv(
  input: string | Spool,
  { file, text, csv }: ReadSettings,
  request: OpenRequest,
  lacking: readonly string[] = [],
): Promise<Table> {
  const types = Object.fromEntries(
    Object.entries(text.types ?? {}).filter(([name]) => !lacking.includes(name)),
  );
  try {
    const table = await csvSource(input, {
      ...file,
      ...text,
      ...csv,
      ...(text.types && { types }),
    }).open(request);
    for (const name of lacking)
      await tellWarnings([`${table.label} has no column ${quote(name)} for --type.`]);
    return table;
  } catch (error) {
    const name = error instanceof BallparkError ? lackingColumnOf(error) : undefined;
    if (name === undefined || !Object.hasOwn(types, name)) throw error;
    return openCsv(input, { file, text, csv }, request, [...lacking, name]);
  }
}

/** The source for a path, a glob, a folder, a URL or `-`. */
export function fileSource(path: string, settings: ReadSettings): Source {
  const open = async (request: OpenRequest): Promise<Table> => {
    const input = inputAt(path);
    const { file, text } = settings;
    const format = settings.format ?? (await detectFormat(input, file, request.signal));
    if (format === 'csv') return openCsv(input, settings, request);
    if (format === 'json') return jsonSource(input, { ...file, ...text }).open(request);
    const sourceOf = format === 'arrow' ? arrowFileSource : parquetSource;
    return sourceOf(await wholeOf(input, request.signal), file).open(request);
  };
  return { open };
}

export function openFile(path: string, settings: ReadSettings): Edf {
  return sourceEdf(fileSource(path, settings), schedulerFor);
}
