import { BallparkError, describeValue, invalidArgument } from '@ballpark/core';
import { openBlob } from './blob.js';
import type { FileRef } from './byte-source.js';
import { parseUrl } from './http/endpoint.js';

/** In a page, a path is a URL relative to the page's own. */
export function asAddress(text: string): string {
  const base = globalThis.document?.baseURI ?? location.href;
  return text.trim() === '' ? '' : (parseUrl(text, base)?.href ?? text);
}

/** All that is local to a page: `blob:` and `data:` URLs. */
export async function findLocalFiles(input: unknown): Promise<FileRef[]> {
  const text = input instanceof URL ? input.href : input;
  if (typeof text !== 'string' || text.trim() === '') {
    throw invalidArgument(
      `A file is given as a File, a Blob or a URL, not ${describeValue(text)}.`,
    );
  }
  const scheme = /^(blob|data):/i.exec(text)?.[0];
  if (!scheme) {
    const message = 'A browser cannot open a local path. Give a File, a Blob or an HTTP(S) URL.';
    throw new BallparkError('UNSUPPORTED', message);
  }
  const response = await fetch(text).catch(() => {
    const reason = "It is revoked or malformed, or the page's connect-src forbids it.";
    throw new BallparkError('FILE_NOT_FOUND', `Cannot read a ${scheme} URL. ${reason}`);
  });
  return [openBlob(await response.blob(), 'Blob')];
}
