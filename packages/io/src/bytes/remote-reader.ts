import { BallparkError } from '@ballpark/core';
import { isBlob, readBlob } from './blob.js';
import {
  checkWithin,
  type MissingSpan,
  type FileRef,
  type ReadBytes,
  type Window,
} from './byte-source.js';
import { readUrl } from './http/read-url.js';
import { copyHeld, holds } from './remote-file.js';

const LEAST_REQUEST_BYTES = 8 << 10;
const MOST_READ_AHEAD_BYTES = 8 << 20;

/** Ends a supplied task that lacks any of the spans. It runs again once they have been fetched. */
export function checkHeld({ remote }: FileRef, spans: readonly MissingSpan[]): void {
  const lacking = spans.filter((span) => !holds(remote?.held ?? [], span));
  if (lacking.length === 0) return;
  for (const span of lacking) remote?.missing?.push(span);
  throw new BallparkError('INTERNAL', 'A task needs bytes that it was not given.');
}

/** Fills `target` from what the file holds, and the rest of it from its origin. */
export async function readRemote(
  file: FileRef,
  offset: number,
  target: Uint8Array,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { held = [], origin } = file.remote ?? {};
  const filled = copyHeld(held, offset, target);
  if (filled === target.length) return;
  const [start, rest] = [offset + filled, target.subarray(filled)];
  if (isBlob(origin)) return readBlob(file, origin, start, rest, signal);
  if (origin) return readUrl(origin, start, rest, signal);
  checkHeld(file, [{ offset: start, size: rest.length }]);
}

interface Reading {
  /** What is left of the last request. */
  spare: Window[];
  /** How many bytes have been read one after another, and where they end. */
  streak: number;
  end: number;
}

const readings = new WeakMap<FileRef, Reading>();

/** Reads that follow one another are served from ever larger requests. */
export function remoteReader(file: FileRef, signal: AbortSignal | undefined): ReadBytes {
  const { held = [], origin } = file.remote ?? {};
  const reading = readings.get(file) ?? { spare: [], streak: 0, end: 0 };
  readings.set(file, reading);
  return async (offset, target) => {
    signal?.throwIfAborted();
    checkWithin(file, offset, target.length);
    // A reader may skip a little, or look at some bytes again.
    const streak = Math.abs(offset - reading.end) < LEAST_REQUEST_BYTES ? reading.streak : 0;
    const ahead = Math.min(Math.max(LEAST_REQUEST_BYTES, streak), MOST_READ_AHEAD_BYTES);
    const end = offset + target.length;
    const filled = copyHeld([...held, ...reading.spare], offset, target);
    reading.spare = reading.spare.filter((window) => holds([window], { offset: end, size: 1 }));
    [reading.streak, reading.end] = [streak + target.length, end];

    const [start, rest] = [offset + filled, target.subarray(filled)];
    const size = Math.min(ahead, file.size - start);
    if (!origin || rest.length === 0 || rest.length >= size) {
      await readRemote(file, start, rest, signal);
    } else {
      const bytes = new Uint8Array(size);
      await readRemote(file, start, bytes, signal);
      rest.set(bytes.subarray(0, rest.length));
      reading.spare = [{ offset: start, bytes }];
    }
    return target;
  };
}
