import { importAsset } from '@ballpark/core';
import type { Re2 } from './load-re2.js';

let re2: Re2 | undefined;

export function hasRe2(): boolean {
  return re2 !== undefined;
}

export async function fetchRe2(): Promise<void> {
  re2 ??= (await importAsset<{ RE2JS: Re2 }>('re2.js')).RE2JS;
}

export function loadRe2(): Re2 {
  if (!re2) throw new Error('a regular expression came before its library');
  return re2;
}
