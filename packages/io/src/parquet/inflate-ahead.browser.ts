import type { CompressionCodec } from 'hyparquet';
import { decompressExactly } from '../compression/decompress.js';
import { inflateMembers } from '../compression/gzip-members.js';
import { loadCodec, type Codec } from './codecs.js';
import type { FetchedPages } from './inflate-ahead.js';
import { bodyOf } from './pages.js';

/** Stops once it has more than `most` bytes. */
async function inflated(compressed: Uint8Array, most: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of inflateMembers([compressed])) {
    chunks.push(chunk);
    if ((size += chunk.length) > most) break;
  }
  const whole = new Uint8Array(size);
  chunks.reduce((offset, chunk) => (whole.set(chunk, offset), offset + chunk.length), 0);
  return whole;
}

async function gzipCodec(fetched: FetchedPages): Promise<Codec> {
  const ready = new Map<ArrayBufferLike, Map<number, PromiseSettledResult<Uint8Array>>>();
  for (const [pages, window] of fetched) {
    const byOffset = ready.get(window.bytes.buffer) ?? new Map();
    ready.set(window.bytes.buffer, byOffset);
    for (const page of pages) {
      const { data_page_header_v2: second, uncompressed_page_size: size } = page.header;
      if (second?.is_compressed === false) continue;
      const levels = second
        ? second.repetition_levels_byte_length + second.definition_levels_byte_length
        : 0;
      const stored = bodyOf(page, window).subarray(levels);
      // A damaged page fails only a query that decodes it.
      const [result] = await Promise.allSettled([inflated(stored, size)]);
      byOffset.set(stored.byteOffset, result);
    }
  }
  const lookUp = ({ buffer, byteOffset }: Uint8Array): Uint8Array => {
    const result = ready.get(buffer)?.get(byteOffset);
    if (result?.status !== 'fulfilled') throw new Error('a page is not valid gzip');
    return result.value;
  };
  return (bench, compressed, size) => bench.place(decompressExactly(lookUp, compressed, size));
}

export async function codecFor(
  name: CompressionCodec,
  fetched: () => FetchedPages,
): Promise<Codec> {
  return name === 'GZIP' ? gzipCodec(fetched()) : loadCodec(name);
}
