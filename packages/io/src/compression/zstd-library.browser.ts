import { checkMayCompile, importAsset } from '@ballpark/core';

export async function importZstd(): Promise<typeof import('zstddec')> {
  checkMayCompile();
  return importAsset('zstd.js');
}
