import { gzipSync } from 'node:zlib';
import type { Encoder } from '../encoder.js';

const MEMBER_BYTES = 1 << 20;

/** Compresses in members, which gzip reads as one file, since zlib's streams are not synchronous. */
export function gzipped(encoder: Encoder): Encoder {
  const held: Uint8Array[] = [];
  let size = 0;
  const member = (): Uint8Array => {
    size = 0;
    return gzipSync(Buffer.concat(held.splice(0)));
  };
  function* compress(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
    for (const chunk of chunks) {
      if (size >= MEMBER_BYTES) yield member();
      held.push(chunk);
      size += chunk.length;
    }
  }
  return {
    add: (batch) => compress(encoder.add(batch)),
    *end() {
      yield* compress(encoder.end());
      yield member();
    },
  };
}
