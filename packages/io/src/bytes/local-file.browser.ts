import type { FileRef } from './byte-source.js';

export function lookUp(name: string): never {
  throw new Error(`${name} is a local file, and a browser finds none`);
}

export function withLocalFile({ name }: FileRef): never {
  return lookUp(name);
}
