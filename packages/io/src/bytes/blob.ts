import { BallparkError, messageOf, quote } from '@ballpark/core';
import { fileChanged, type FileRef } from './byte-source.js';
import { remoteFile } from './remote-file.js';
import { inTurn } from './waiting.js';

/** By shape, because one from another realm or a library has another constructor. */
export function isBlob(value: unknown): value is Blob {
  const { size, slice, arrayBuffer } = (value ?? {}) as Partial<Blob>;
  return [slice, arrayBuffer].every((method) => typeof method === 'function') && size !== undefined;
}

/** `nameless` stands in for the name that only a `File` has. */
export function openBlob(blob: Blob, nameless: string): FileRef {
  return remoteFile((blob as File).name || nameless, blob.size, { origin: blob, held: [] });
}

export async function readBlob(
  file: FileRef,
  blob: Blob,
  offset: number,
  target: Uint8Array,
  signal: AbortSignal | undefined,
): Promise<void> {
  const read = (): Promise<ArrayBuffer> =>
    blob
      .slice(offset, offset + target.length)
      .arrayBuffer()
      .catch((cause: unknown) => {
        // How a Blob says that the file behind it is no longer the same.
        if (['NotReadableError', 'NotFoundError'].includes((cause as Error).name))
          throw fileChanged(file);
        const message = `Cannot read ${quote(file.name)}: ${messageOf(cause)}.`;
        throw new BallparkError('FILE_UNREADABLE', message, { cause });
      });
  // In turn, since each read of a Blob on disk opens the file.
  const buffer = await inTurn('blobs', read, signal);
  if (buffer.byteLength !== target.length) throw fileChanged(file);
  target.set(new Uint8Array(buffer));
}
