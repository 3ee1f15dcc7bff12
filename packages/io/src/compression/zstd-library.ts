export function importZstd(): Promise<{ BINARY: Uint8Array<ArrayBuffer> }> {
  return import('../wasm/zstd.generated.js');
}
