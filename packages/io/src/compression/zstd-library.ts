export function importZstd(): Promise<typeof import('zstddec')> {
  return import('zstddec');
}
