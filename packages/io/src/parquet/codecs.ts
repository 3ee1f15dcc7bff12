import type { CompressionCodec } from 'hyparquet';
import type { Region, Workbench } from '../wasm/workbench.js';
import { unsupported } from './damage.js';
import { loadZlib } from './zlib.js';

/** Puts a page's `size` uncompressed bytes on the workbench. */
export type Codec = (bench: Workbench, compressed: Uint8Array, size: number) => Region;

function viaLibrary(decompress: (compressed: Uint8Array, size: number) => Uint8Array): Codec {
  return (bench, compressed, size) => {
    const bytes = decompress(compressed, size);
    if (bytes.length !== size) throw new Error('a page does not decompress to its stated size');
    return bench.place(bytes);
  };
}

const snappy: Codec = (bench, compressed, size) => {
  const [source, target] = [bench.place(compressed), bench.reserve(size)];
  if (bench.decoders.unsnappy(source.at, source.size, target.at, size)) return target;
  throw new Error('a page is not valid Snappy');
};

/** Whether the bytes are exactly some frames, each after its two big-endian sizes. */
function isHadoopFramed(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  while (at + 8 < bytes.length) at += 8 + view.getUint32(at + 4);
  return at === bytes.length;
}

/** The older name stands for two formats. The library's own guess can loop for ever on damage. */
async function olderLz4Codec(): Promise<Codec> {
  const { decompressLz4, decompressLz4Raw } = await import('hyparquet-compressors');
  return viaLibrary((compressed, size) =>
    (isHadoopFramed(compressed) ? decompressLz4 : decompressLz4Raw)(compressed, size),
  );
}

// Each library loads when a file first needs it.
const LOADERS: Partial<Record<CompressionCodec, () => Promise<Codec>>> = {
  UNCOMPRESSED: async () => (bench, bytes) => bench.place(bytes),
  SNAPPY: async () => snappy,
  GZIP: async () => viaLibrary(await loadZlib('gunzipSync')),
  BROTLI: async () => viaLibrary(await loadZlib('brotliDecompressSync')),
  LZ4: olderLz4Codec,
  LZ4_RAW: async () => viaLibrary((await import('hyparquet-compressors')).decompressLz4Raw),
  ZSTD: async () => {
    const decoder = new (await import('zstddec')).ZSTDDecoder();
    await decoder.init();
    return viaLibrary((compressed, size) => decoder.decode(compressed, size));
  },
};

const loaded = new Map<CompressionCodec, Promise<Codec>>();

export function loadCodec(name: CompressionCodec): Promise<Codec> {
  const codec = loaded.get(name) ?? LOADERS[name]?.();
  if (!codec) throw unsupported(`The compression ${name ?? 'that it uses'}`);
  loaded.set(name, codec);
  return codec;
}
