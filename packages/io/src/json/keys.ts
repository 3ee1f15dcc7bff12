import { decodeUtf8 } from '@ballpark/core';
import { stringAt } from './strings.js';
import { startsWith } from './tokens.js';

const CACHED_KEYS = 4096;
const LONGEST_CACHED_KEY = 128;
const keys = new Array<{ spelling: Uint8Array; name: string } | undefined>(CACHED_KEYS);

/** A scanned string as a name. Keys repeat, and finding one costs far less than decoding it. */
export function keyAt(bytes: Uint8Array, start: number, end: number): string {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + bytes[at]) | 0;
  const place = hash & (CACHED_KEYS - 1);
  const cached = keys[place];
  if (cached && startsWith(bytes, start, cached.spelling)) return cached.name;
  const name = decodeUtf8(stringAt(bytes, start, end));
  if (end - start <= LONGEST_CACHED_KEY) {
    keys[place] = { spelling: new Uint8Array(bytes.subarray(start, end)), name };
  }
  return name;
}
