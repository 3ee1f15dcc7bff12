import { BallparkError, encodeUtf8, messageOf, NO_BYTES, quote, type Arena } from '@ballpark/core';
import type { FileRef } from '../bytes/byte-source.js';
import { withFile } from '../bytes/with-file.js';
import { isDecodedInOrder, type Coding, type Window } from './encodings.js';
import { gunzipped } from './native.js';

/** Bytes of unknown length, such as those of a pipe. */
export interface ByteStream {
  readonly name: string;
  /** From the start, however often it is called. */
  chunks(signal: AbortSignal | undefined): AsyncIterable<Uint8Array>;
}

export type TextOrigin = FileRef | ByteStream;

export interface Windows {
  /** The bytes from `from` up to `to` or the end. A serial file forgets all that lies before `from`. */
  read(from: number, to: number): Promise<Window>;
  /** About how many stored bytes lie before an offset that has been read. */
  storedBefore(offset: number): number;
}

const BYTES_PER_CHUNK = 1 << 20;

export function isStream(origin: unknown): origin is ByteStream {
  return typeof (origin as ByteStream | undefined)?.chunks === 'function';
}

export function isSerial(origin: TextOrigin, { isGzip, encoding }: Coding): boolean {
  return isStream(origin) || isGzip || isDecodedInOrder(encoding);
}

export function rangedWindows(file: FileRef, signal?: AbortSignal, arena?: Arena): Windows {
  let held: Window = { offset: 0, bytes: NO_BYTES, isEnd: false };
  return {
    storedBefore: (offset) => offset,
    read: async (offset, to) => {
      const end = Math.min(to, file.size);
      if (offset < held.offset || end > held.offset + held.bytes.length) {
        const target = arena?.allocate(Uint8Array, end - offset) ?? new Uint8Array(end - offset);
        held = {
          offset,
          bytes: await withFile(file, (read) => read(offset, target), signal),
          isEnd: false,
        };
      }
      return {
        offset,
        bytes: held.bytes.subarray(offset - held.offset, end - held.offset),
        isEnd: end === file.size,
      };
    },
  };
}

async function* chunksOf(
  file: FileRef,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  const windows = rangedWindows(file, signal);
  for (let at = 0; at < file.size; at += BYTES_PER_CHUNK)
    yield (await windows.read(at, at + BYTES_PER_CHUNK)).bytes;
}

async function* counted(
  chunks: AsyncIterable<Uint8Array>,
  onTaken: (count: number) => void,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield (onTaken(chunk.length), chunk);
}

async function* asUtf8(
  chunks: AsyncIterable<Uint8Array>,
  encoding: string,
  name: string,
): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const decode = (chunk?: Uint8Array): Uint8Array => {
    try {
      return encodeUtf8(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch (cause) {
      const message = `${quote(name)} is not valid ${encoding}. It is cut short, or needs another \`encoding\`.`;
      throw new BallparkError('INVALID_FILE', message, { cause });
    }
  };
  for await (const chunk of chunks) yield decode(chunk);
  yield decode();
}

function serialWindows(
  origin: TextOrigin,
  { isGzip, encoding }: Coding,
  signal: AbortSignal | undefined,
): Windows {
  let [taken, buffered, isEnd] = [0, 0, false];
  const onTaken = (count: number): void => void (taken += count);
  const damaged = (cause: unknown): BallparkError =>
    new BallparkError(
      'INVALID_FILE',
      `Cannot inflate ${quote(origin.name)}, which is damaged or cut short: ${messageOf(cause)}.`,
    );
  const stored = isStream(origin) ? origin.chunks(signal) : chunksOf(origin, signal);
  const inflated = isGzip ? gunzipped(stored, onTaken, damaged) : counted(stored, onTaken);
  const chunks = isDecodedInOrder(encoding) ? asUtf8(inflated, encoding, origin.name) : inflated;
  const kept: { readonly offset: number; readonly bytes: Uint8Array }[] = [];
  return {
    storedBefore: (offset) => (offset / buffered) * taken || 0,
    read: async (offset, to) => {
      while (!isEnd && buffered <= to) {
        signal?.throwIfAborted();
        const next = await chunks.next();
        if (next.done) isEnd = true;
        else kept.push({ offset: buffered, bytes: next.value });
        buffered += next.value?.length ?? 0;
      }
      while (kept.length > 0 && kept[0].offset + kept[0].bytes.length <= offset) kept.shift();
      const end = Math.min(to, buffered);
      const bytes = new Uint8Array(end - offset);
      for (const chunk of kept) {
        if (chunk.offset >= end) break;
        const part = chunk.bytes.subarray(Math.max(0, offset - chunk.offset), end - chunk.offset);
        bytes.set(part, Math.max(0, chunk.offset - offset));
      }
      return { offset, bytes, isEnd: isEnd && end === buffered };
    },
  };
}

export function windowsOf(
  origin: TextOrigin,
  coding: Coding,
  signal: AbortSignal | undefined,
): Windows {
  return isSerial(origin, coding)
    ? serialWindows(origin, coding, signal)
    : rangedWindows(origin as FileRef, signal);
}
