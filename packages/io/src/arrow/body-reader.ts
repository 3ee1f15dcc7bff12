import { NO_BYTES, type Column, type ReadContext } from '@ballpark/core';
import type { ByteSpan, FileRef, ReadBytes } from '../bytes/byte-source.js';
import { checkHeld } from '../bytes/remote-reader.js';
import { unsupported } from '../damage.js';
import { SharedStretch } from '../parquet/run-cache.js';
import { expandBuffer, expandedBuffers } from './expand-buffer.js';
import type { ArraySlice, Compression, StoredArray } from './location.js';
import { allBuffersOf, partOf, type ByteRange } from './needed-bytes.js';
import { indexOfHolder } from './spans.js';
import type { ViewedBytes } from './views.js';

const MOST_READ_BYTES = 2 ** 31 - 1;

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

  /** A task that is handed its remote bytes starts again for each lack, so it names all at once. */
  announce(spans: readonly ByteSpan[], isShared: boolean): void {
    const { file } = this;
    if (!file.remote?.missing) return;
    checkHeld(
      file,
      spans.flatMap((span) => (span.size > 0 ? { ...span, isShared } : [])),
    );
  }

  async bytes(slice: ArraySlice, buffer: number, [from, to]: ByteRange): Promise<Uint8Array> {
    if (from === to) return NO_BYTES;
    const { buffers, compression } = slice.array;
    const span = buffers[buffer];
    const whole =
      compression && span.size > 0 ? await this.#expanded(slice, span, compression) : undefined;
    if (!(from >= 0 && from < to && to <= (whole?.length ?? span.size)))
      throw new Error('a buffer is shorter than its values');
    return whole?.subarray(from, to) ?? this.#stored(partOf(span, [from, to]));
  }

  /** A range of each buffer that the slice's views point into. */
  async viewed(slice: ArraySlice, ranges: readonly ByteRange[]): Promise<ViewedBytes[]> {
    const { buffers, compression } = slice.array;
    if (!compression)
      this.announce(
        ranges.map((range, i) => partOf(buffers[2 + i], range)),
        false,
      );
    const parts: ViewedBytes[] = [];
    for (const range of ranges)
      parts.push({ offset: range[0], bytes: await this.bytes(slice, 2 + parts.length, range) });
    return parts;
  }

  async #expanded(
    { array, start, end }: ArraySlice,
    span: ByteSpan,
    compression: Compression,
  ): Promise<Uint8Array> {
    if (end - start === array.length) return expandBuffer(await this.#stored(span), compression);
    const key = `${this.context.runId}:${span.offset}:${this.file.path}`;
    let bytes = expandedBuffers.get(key);
    if (bytes) return bytes;
    this.announce(allBuffersOf(array), true);
    bytes = await expandBuffer(await this.#stored(span), compression);
    expandedBuffers.set(key, bytes);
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
