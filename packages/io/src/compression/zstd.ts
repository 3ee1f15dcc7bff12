import { checkExpansion, type Decompress } from './decompress.js';
import { importZstd } from './zstd-library.js';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const MOST_BLOCK_BYTES = 128 << 10;
const [REPEATED_BLOCK, COMPRESSED_BLOCK] = [1, 2];
const [SINGLE_SEGMENT, CHECKSUM] = [32, 4];

/** The most that some frames can hold, by their own and their blocks' headers. */
function capacityOf(frames: Uint8Array): number {
  let [at, capacity] = [0, 0];
  const next = (size: number): number => {
    if (at + size > frames.length) throw new Error('its compressed bytes are cut short');
    return frames.subarray(at, (at += size)).reduceRight((high, byte) => high * 256 + byte, 0);
  };
  while (at < frames.length) {
    const magic = next(4);
    if (magic >>> 4 === SKIPPABLE_MAGIC) {
      at = next(4) + at;
      continue;
    }
    if (magic !== FRAME_MAGIC) throw new Error('its compressed bytes are not valid Zstandard');
    const flags = next(1);
    const isSingle = Number((flags & SINGLE_SEGMENT) !== 0);
    at += 1 - isSingle + [0, 1, 2, 4][flags & 3];
    const sizeBytes = [isSingle, 2, 4, 8][flags >> 6];
    const stated = sizeBytes > 0 ? next(sizeBytes) + (sizeBytes === 2 ? 256 : 0) : Infinity;
    let inBlocks = 0;
    for (let header = 0; (header & 1) === 0;) {
      header = next(3);
      const [kind, size] = [(header >> 1) & 3, header >> 3];
      inBlocks += kind === COMPRESSED_BLOCK ? MOST_BLOCK_BYTES : Math.min(size, MOST_BLOCK_BYTES);
      at += kind === REPEATED_BLOCK ? 1 : size;
    }
    if (flags & CHECKSUM) at += 4;
    capacity += Math.min(stated, inBlocks);
  }
  return capacity;
}

async function load(): Promise<Decompress> {
  const decoder = new (await importZstd()).ZSTDDecoder();
  await decoder.init();
  return (frames, size) => {
    // The library sets aside whatever size it is told, and never gives that memory back.
    checkExpansion(size, capacityOf(frames));
    return decoder.decode(frames, size);
  };
}

let loading: Promise<Decompress> | undefined;

export function loadZstd(): Promise<Decompress> {
  return (loading ??= load().catch((error: unknown) => {
    // A page may get it at the next attempt.
    loading = undefined;
    throw error;
  }));
}
