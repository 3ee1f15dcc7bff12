import { compiling } from '@ballpark/core';
import type { Region, Workbench } from '../wasm/workbench.js';
import { checkExpansion } from './decompress.js';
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

/** What `assembly/zstd` exports. */
export interface ZstdDecoder {
  unzstd(
    source: number,
    sourceSize: number,
    target: number,
    targetSize: number,
    room: number,
  ): number;
}

/** Puts the `size` bytes that some frames hold on the workbench. */
type Expand = (bench: Workbench, frames: Uint8Array, size: number, shouldLast?: boolean) => Region;

async function load(): Promise<Expand> {
  const { BINARY } = await importZstd();
  const module = compiling(() => new WebAssembly.Module(BINARY));
  return (bench, frames, size, shouldLast) => {
    checkExpansion(size, capacityOf(frames));
    const [source, literals] = [bench.place(frames), bench.reserve(MOST_BLOCK_BYTES)];
    const target = bench.reserve(size, shouldLast);
    const { unzstd } = bench.exportsOf<ZstdDecoder>(module);
    if (unzstd(source.at, source.size, target.at, size, literals.at)) return target;
    throw new Error('its compressed bytes are not valid Zstandard of its stated size');
  };
}

let loading: Promise<Expand> | undefined;

export function loadZstd(): Promise<Expand> {
  return (loading ??= load().catch((error: unknown) => {
    // A page may get it at the next attempt.
    loading = undefined;
    throw error;
  }));
}
