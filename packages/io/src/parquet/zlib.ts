const FORMATS = { gunzipSync: 'gzip', brotliDecompressSync: 'Brotli' };

/** Node's own gzip or Brotli, which stops once it has more than the expected bytes. */
export async function loadZlib(
  name: keyof typeof FORMATS,
): Promise<(compressed: Uint8Array, size: number) => Uint8Array> {
  const decompress = (await import('node:zlib'))[name];
  return (compressed, size) => {
    try {
      return decompress(compressed, { maxOutputLength: size });
    } catch (cause) {
      throw new Error(`a page is not valid ${FORMATS[name]} of its stated size`, { cause });
    }
  };
}
