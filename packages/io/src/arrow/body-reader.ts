import {
  NO_BYTES,
  numberColumn,
  type Column,
  type NumberColumn,
  type ReadContext,
} from '@ballpark/core';
import type { ByteSpan, FileRef, ReadBytes } from '../bytes/byte-source.js';
import { decompressExactly, lz4Decompress } from '../compression/decompress.js';
import { expandLz4Frames } from '../compression/lz4.js';
import { loadZstd } from '../compression/zstd.js';
import { unsupported } from '../parquet/damage.js';
import { SharedStretch } from '../parquet/run-cache.js';
import { int64At } from './flatbuffer.js';
import type { ArraySlice, Compression, StoredArray } from './location.js';
import type { ByteRange } from './needed-bytes.js';
import { indexOfHolder } from './spans.js';

const SIZE_BYTES = 8;
const LEFT_AS_IT_IS = -1;
const MOST_EXPANDED_BYTES = 2 ** 30;
const MOST_READ_BYTES = 2 ** 31 - 1;

const lz4 = lz4Decompress(expandLz4Frames);

async function expand(stored: Uint8Array, compression: Compression): Promise<Uint8Array> {
  if (stored.length < SIZE_BYTES) throw new Error('a compressed buffer has no size');
  const size = int64At(new DataView(stored.buffer, stored.byteOffset), 0);
  const rest = stored.subarray(SIZE_BYTES);
  if (size === LEFT_AS_IT_IS) return rest;
  if (size === 0) return NO_BYTES;
  if (size < 0) throw new Error('a buffer has a negative size');
  if (size > MOST_EXPANDED_BYTES) throw unsupported('A compressed buffer of over 1 GB');
  return decompressExactly(compression === 'lz4' ? lz4 : await loadZstd(), rest, size);
}

/** Gives one task the parts of buffers that it asks for. */
export class BodyReader {
  /** The dictionaries that the task has fetched. */
  readonly dictionaries = new Map<readonly StoredArray[], () => Column>();
  readonly #windows: (Uint8Array | undefined)[] = [];

  /** Each of the `expected` spans is read in one piece, when any of it is first asked for. */
  constructor(
    private readonly file: FileRef,
    private readonly read: ReadBytes,
    private readonly context: ReadContext,
    private readonly expected: readonly ByteSpan[],
  ) {}

  /** What a thread keeps of the bytes at an offset for the other tasks of the run. */
  shared(offset: number, form: string): SharedStretch {
    return new SharedStretch(this.context.runId, `${form}:${this.file.path}`, offset);
  }

  async bytes(slice: ArraySlice, buffer: number, [from, to]: ByteRange): Promise<Uint8Array> {
    if (from === to) return NO_BYTES;
    const { buffers, compression, length } = slice.array;
    const span = buffers[buffer];
    const isShared = slice.end - slice.start < length;
    const whole =
      compression && span.size > 0 ? await this.#expanded(span, compression, isShared) : undefined;
    if (!(from >= 0 && from < to && to <= (whole?.length ?? span.size)))
      throw new Error('a buffer is shorter than its values');
    return (
      whole?.subarray(from, to) ?? this.#stored({ offset: span.offset + from, size: to - from })
    );
  }

  async #expanded(
    span: ByteSpan,
    compression: Compression,
    isShared: boolean,
  ): Promise<Uint8Array> {
    const shared = isShared ? this.shared(span.offset, 'buffer') : undefined;
    if (shared?.known) return (shared.known as NumberColumn).values as Uint8Array;
    const bytes = await expand(await this.#stored(span), compression);
    shared?.keep(numberColumn(bytes));
    return bytes;
  }

  async #stored(span: ByteSpan): Promise<Uint8Array> {
    const index = indexOfHolder(this.expected, span);
    if (index < 0) return this.#fetch(span);
    const window = (this.#windows[index] ??= await this.#fetch(this.expected[index]));
    const start = span.offset - this.expected[index].offset;
    return window.subarray(start, start + span.size);
  }

  /** The bytes keep the alignment that they have in the file, so that numbers need no copy. */
  #fetch({ offset, size }: ByteSpan): Promise<Uint8Array> {
    if (size > MOST_READ_BYTES) throw unsupported('Reading over 2 GB of a buffer at once');
    const lead = offset % 8;
    return this.read(offset, this.context.arena.allocate(Uint8Array, lead + size).subarray(lead));
  }
}
