import { bytesColumn, type BytesColumn } from './column.js';
import { checkByteLength, copyBytes, MOST_COLUMN_BYTES } from './copy-bytes.js';
import { newArray } from './scratch.js';

/** A growing run of bytes. `data` is replaced as it grows, so read it after writing. */
export class ByteWriter {
  data: Uint8Array = new Uint8Array(256);
  length = 0;

  reserve(extra: number): void {
    const needed = this.length + extra;
    if (needed <= this.data.length) return;
    checkByteLength(needed);
    const larger = newArray(Uint8Array, Math.min(2 * needed, MOST_COLUMN_BYTES));
    larger.set(this.data.subarray(0, this.length));
    this.data = larger;
  }

  write(data: Uint8Array, start: number, end: number): void {
    this.reserve(end - start);
    copyBytes(data, start, end, this.data, this.length);
    this.length += end - start;
  }
}

/** Builds a column of strings or binary values whose number of rows is known. */
export class BytesBuilder {
  readonly #writer = new ByteWriter();
  readonly #offsets: Int32Array;
  #rows = 0;

  constructor(length: number) {
    this.#offsets = new Int32Array(length + 1);
  }

  push(data: Uint8Array, start: number, end: number): void {
    this.#writer.write(data, start, end);
    this.#offsets[++this.#rows] = this.#writer.length;
  }

  finish(valid?: Uint8Array): BytesColumn {
    const offsets = this.#offsets;
    return bytesColumn(this.#writer.data, offsets.subarray(0, -1), offsets.subarray(1), valid);
  }
}
