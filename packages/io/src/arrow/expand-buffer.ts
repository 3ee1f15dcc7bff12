import { LRUCache } from 'lru-cache';
import { dataViewOf, NO_BYTES } from '@ballpark/core';
import { decompressExactly, lz4Decompress } from '../compression/decompress.js';
import { expandLz4Frames } from '../compression/lz4.js';
import { loadZstd } from '../compression/zstd.js';
import { unsupported } from '../damage.js';
import { onWorkbench } from '../wasm/workbench.js';
import { int64At } from './flatbuffer.js';
import type { Compression } from './location.js';

const SIZE_BYTES = 8;
const LEFT_AS_IT_IS = -1;
const MOST_EXPANDED_BYTES = 2 ** 30;
// A thread is not told when a run ends, so it lets go of what no task has used for this long.
const IDLE_MS = 2000;

const lz4 = lz4Decompress(expandLz4Frames);

/** Buffers that the slices of a large batch share, each of which would otherwise expand them again. */
export const expandedBuffers = new LRUCache<string, Uint8Array>({
  maxSize: MOST_EXPANDED_BYTES,
  sizeCalculation: (bytes) => Math.max(bytes.length, 1),
  ttl: IDLE_MS,
  ttlAutopurge: true,
  updateAgeOnGet: true,
});

/** One buffer of a compressed batch. The result shares no memory with the stored bytes. */
export async function expandBuffer(
  stored: Uint8Array,
  compression: Compression,
): Promise<Uint8Array> {
  if (stored.length < SIZE_BYTES) throw new Error('a compressed buffer has no size');
  const size = int64At(dataViewOf(stored), 0);
  const rest = stored.subarray(SIZE_BYTES);
  if (size === LEFT_AS_IT_IS) return rest.slice();
  if (size === 0) return NO_BYTES;
  if (size < 0) throw new Error('a buffer has a negative size');
  if (size > MOST_EXPANDED_BYTES) throw unsupported('A compressed buffer of over 1 GB');
  if (compression === 'lz4') return decompressExactly(lz4, rest, size);
  const expandZstd = await loadZstd();
  return onWorkbench((bench) => bench.bytes(expandZstd(bench, rest, size)).slice());
}
