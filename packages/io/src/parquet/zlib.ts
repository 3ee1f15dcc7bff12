/** Node's own gzip or Brotli, which stops once it has more than the expected bytes. */
export async function loadZlib(
  name: 'gunzipSync' | 'brotliDecompressSync',
): Promise<(compressed: Uint8Array, size: number) => Uint8Array> {
  const decompress = (await import('node:zlib'))[name];
  return (compressed, size) => decompress(compressed, { maxOutputLength: size });
}
