import { checkMayCompile, importAsset } from '@ballpark/core';

export async function importZstd(): Promise<{ BINARY: Uint8Array<ArrayBuffer> }> {
  checkMayCompile();
  return importAsset('zstd.js');
}
