import type { DataType, NamedType, OpenRequest } from '@ballpark/core';
import type { ByteSpan, FileRef } from '../bytes/byte-source.js';
import type { FileTable } from '../file-source.js';

/** What a file's metadata states. */
export interface OpenFile {
  readonly file: FileRef;
  readonly columns: ReadonlyMap<string, { readonly type: DataType }>;
  readonly numRows: number;
  readonly warnings: readonly string[];
}

export interface Sizing {
  readonly partitionRows: number | undefined;
  /** In all files. */
  readonly totalRows: number;
}

/** A format whose files state their own columns and rows. */
export interface TypedFormat<Open extends OpenFile = OpenFile> {
  open(file: FileRef, request: OpenRequest): Promise<Open>;
  partsOf(
    files: readonly Open[],
    fields: readonly NamedType[],
    sizing: Sizing,
  ): Pick<FileTable, 'partitions' | 'hasEstimatedRows' | 'statistics' | 'distinctValues'>;
  /** The reader of a `ShareLocation`, for a task that opens its file itself. */
  readonly shareFormat: string;
  /** What such a task needs first of a remote file. Without this, none is left for a task to open. */
  shareSpans?(file: FileRef): ByteSpan[];
}

const MOST_AT_ONCE = 8;
// Local reads never wait, so without pauses no timer would fire, and nobody could unsubscribe.
const MOST_BUSY_MS = 50;

export function fieldsOf({ columns }: OpenFile): NamedType[] {
  return [...columns].map(([name, { type }]) => ({ name, type }));
}

export function rowsOfAll(parts: readonly { readonly numRows: number }[]): number {
  return parts.reduce((sum, { numRows }) => sum + numRows, 0);
}

/** A few at a time. */
export async function openFiles(
  format: TypedFormat,
  files: readonly FileRef[],
  request: OpenRequest,
): Promise<OpenFile[]> {
  const opened = new Array<OpenFile>(files.length);
  let next = 0;
  const work = async (): Promise<void> => {
    for (let pausedAt = performance.now(); next < files.length;) {
      request.signal.throwIfAborted();
      const i = next++;
      opened[i] = await format.open(files[i], request);
      if (next === files.length || performance.now() - pausedAt < MOST_BUSY_MS) continue;
      await new Promise((resolve) => setTimeout(resolve));
      pausedAt = performance.now();
    }
  };
  try {
    await Promise.all(Array.from({ length: Math.min(MOST_AT_ONCE, files.length) }, work));
    return opened;
  } finally {
    // After a failure, the other loops must not go on.
    next = files.length;
  }
}
