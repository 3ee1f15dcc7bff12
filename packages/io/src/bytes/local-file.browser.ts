import type { FileRef } from './byte-source.js';

export function withLocalFile({ name }: FileRef): never {
  throw new Error(`${name} is a local file, and a browser finds none`);
}
