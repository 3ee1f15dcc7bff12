import type { NamedType } from '@ballpark/core';
import type { FileRef } from '../bytes/byte-source.js';
import { footerOf, type Footer } from './footer.js';

export interface OpenFile {
  readonly file: FileRef;
  readonly footer: Footer;
}

const MOST_AT_ONCE = 8;
// Local reads never wait, so without pauses no timer would fire, and nobody could unsubscribe.
const MOST_BUSY_MS = 50;

export function fieldsOf({ columns }: Footer): NamedType[] {
  return [...columns].map(([name, { type }]) => ({ name, type }));
}

/** Reads the footers, a few at a time. */
export async function openFiles(
  files: readonly FileRef[],
  signal: AbortSignal,
): Promise<OpenFile[]> {
  const opened = new Array<OpenFile>(files.length);
  let next = 0;
  const work = async (): Promise<void> => {
    for (let pausedAt = performance.now(); next < files.length;) {
      signal.throwIfAborted();
      const i = next++;
      opened[i] = { file: files[i], footer: await footerOf(files[i], signal) };
      if (next === files.length || performance.now() - pausedAt < MOST_BUSY_MS) continue;
      await new Promise((resolve) => setTimeout(resolve));
      pausedAt = performance.now();
    }
  };
  try {
    await Promise.all(Array.from({ length: Math.min(MOST_AT_ONCE, files.length) }, work));
    return opened;
  } finally {
    // After a failure, the other loops must not go on.
    next = files.length;
  }
}
