import type { CompressionCodec } from 'hyparquet';
import { dataViewOf } from '@ballpark/core';
import {
  checkExpansion,
  decompressExactly,
  lz4Decompress,
  type Decompress,
} from '../compression/decompress.js';
import { expandLz4Block } from '../compression/lz4.js';
import { loadZstd } from '../compression/zstd.js';
import type { Region, Workbench } from '../wasm/workbench.js';
import { unsupported } from '../damage.js';
import { loadZlib } from './zlib.js';

/** Puts a page's `size` uncompressed bytes on the workbench. */
export type Codec = (
  bench: Workbench,
  compressed: Uint8Array,
  size: number,
  shouldLast?: boolean,
) => Region;

/** For one page that is read again, or whose bytes become its column's. */
export function keeping(codec: Codec): Codec {
  let kept: Uint8Array | undefined;
  return (bench, compressed, size) => {
    if (kept) return bench.place(kept);
    const region = codec(bench, compressed, size, true);
    if (region.isLasting) kept = bench.bytes(region);
    return region;
  };
}

/** Three bytes repeat at most 64. */
const SNAPPY_MOST_RATIO = 22;

function codecOf(decompress: Decompress): Codec {
  return (bench, compressed, size, shouldLast) =>
    bench.place(decompressExactly(decompress, compressed, size), shouldLast);
}

const snappy: Codec = (bench, compressed, size, shouldLast) => {
  checkExpansion(size, SNAPPY_MOST_RATIO * compressed.length);
  const [source, target] = [bench.place(compressed), bench.reserve(size, shouldLast)];
  if (bench.decoders.unsnappy(source.at, source.size, target.at, size)) return target;
  throw new Error('a page is not valid Snappy');
};

/** The blocks, if the bytes are exactly some that each follow their two big-endian sizes. */
function hadoopBlocks(bytes: Uint8Array): Uint8Array[] | undefined {
  const view = dataViewOf(bytes);
  const blocks: Uint8Array[] = [];
  let at = 0;
  while (at + 8 < bytes.length)
    blocks.push(bytes.subarray(at + 8, (at += 8 + view.getUint32(at + 4))));
  return at === bytes.length ? blocks : undefined;
}

function lz4Codec(blocksIn: (compressed: Uint8Array) => Uint8Array[]): Codec {
  return codecOf(
    lz4Decompress((compressed, target) =>
      blocksIn(compressed).reduce((end, block) => expandLz4Block(block, target, end), 0),
    ),
  );
}

// Each library loads when a file first needs it.
const LOADERS: Partial<Record<CompressionCodec, () => Promise<Codec>>> = {
  UNCOMPRESSED: async () => (bench, bytes) => bench.place(bytes),
  SNAPPY: async () => snappy,
  GZIP: async () => codecOf(await loadZlib('gunzipSync')),
  BROTLI: async () => codecOf(await loadZlib('brotliDecompressSync')),
  // The older name stands for two formats.
  LZ4: async () => lz4Codec((compressed) => hadoopBlocks(compressed) ?? [compressed]),
  LZ4_RAW: async () => lz4Codec((compressed) => [compressed]),
  ZSTD: loadZstd,
};

const loaded = new Map<CompressionCodec, Promise<Codec>>();

export function loadCodec(name: CompressionCodec): Promise<Codec> {
  const codec = loaded.get(name) ?? LOADERS[name]?.();
  if (!codec) throw unsupported(`The compression ${name ?? 'that it uses'}`);
  loaded.set(name, codec);
  // A page may get the library at the next attempt.
  codec.catch(() => loaded.delete(name));
  return codec;
}
