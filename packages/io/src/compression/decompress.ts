import { LZ4_MOST_RATIO } from './lz4.js';

/** Gives at most `size` bytes, and fewer if that is all there is. */
export type Decompress = (compressed: Uint8Array, size: number) => Uint8Array;

/** Comes before any memory is set aside for a size that a file states. */
export function checkExpansion(size: number, most: number): void {
  if (!(size <= most)) throw new Error(`its compressed bytes cannot hold the ${size} it states`);
}

/** For one of the ways that LZ4 blocks are wrapped. */
export function lz4Decompress(
  expand: (compressed: Uint8Array, target: Uint8Array) => number,
): Decompress {
  return (compressed, size) => {
    checkExpansion(size, LZ4_MOST_RATIO * compressed.length);
    const target = new Uint8Array(size);
    return target.subarray(0, expand(compressed, target));
  };
}

export function decompressExactly(
  decompress: Decompress,
  compressed: Uint8Array,
  size: number,
): Uint8Array {
  const bytes = decompress(compressed, size);
  if (bytes.length !== size) throw new Error('it does not decompress to its stated size');
  return bytes;
}
