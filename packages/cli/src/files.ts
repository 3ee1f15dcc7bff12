import { BallparkError, quote, type Source, type TaskScheduler } from '@ballpark/core';
import { parquetSource } from '@ballpark/io';
import { sourceEdf, type Edf } from '@ballpark/operators';
import { defaultScheduler, inlineScheduler } from '@ballpark/workers';

const OTHER_FORMATS = /\.(csv|tsv|tbl|txt|json|jsonl|ndjson|arrows?|feather|ipc|xlsx?)(\.gz)?$/i;

// A command's threads start cold and serve one query, so they pay later than a program's do.
const MOST_INLINE_ROWS = 2 ** 20;

function schedulerFor(rows: number): TaskScheduler {
  return rows <= MOST_INLINE_ROWS ? inlineScheduler : defaultScheduler(rows);
}

/** The source for a path, a glob or a folder. */
export function fileSource(path: string): Source {
  if (!OTHER_FORMATS.test(path)) return parquetSource(path, {});
  const message = `Only Parquet files can be read, and ${quote(path)} is not one.`;
  return { open: () => Promise.reject(new BallparkError('UNSUPPORTED', message)) };
}

export function openFile(path: string): Edf {
  return sourceEdf(fileSource(path), schedulerFor);
}
