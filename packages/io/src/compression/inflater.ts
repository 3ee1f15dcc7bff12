import { macrotask } from '@ballpark/core';

/** A browser's own decompressor, for one gzip member or one Brotli stream. */
export class Inflater {
  /** How many bytes have come out. */
  size = 0;
  readonly #writer: WritableStreamDefaultWriter<BufferSource>;
  readonly #ended: Promise<void>;
  readonly #output: Uint8Array[] = [];

  constructor(format: string) {
    const { readable, writable } = new DecompressionStream(format as CompressionFormat);
    this.#writer = writable.getWriter();
    this.#ended = this.#collect(readable.getReader());
    this.#ended.catch(() => undefined);
  }

  async write(bytes: Uint8Array): Promise<void> {
    // A copy, since shared memory is refused.
    await this.#writer.write(bytes.slice());
  }

  /** After this, `size` counts all that the bytes so far stand for. */
  async settle(): Promise<void> {
    for (let before = -1; before !== this.size; await macrotask()) before = this.size;
  }

  /** Fails unless the data is whole. */
  async end(): Promise<void> {
    await Promise.all([this.#ended, this.#writer.close()]);
  }

  take(): Uint8Array[] {
    return this.#output.splice(0);
  }

  async #collect(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<void> {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      this.#output.push(next.value);
      this.size += next.value.length;
    }
  }
}
