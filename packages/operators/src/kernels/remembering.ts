import { BallparkError } from '@ballpark/core';
import { LRUCache } from 'lru-cache';

const MOST_REMEMBERED = 256;

/** Compiles each pattern once, however many rows use it. One that is not valid gives `undefined`. */
export function remembering<Compiled extends object>(
  compile: (pattern: string) => Compiled,
): (pattern: string) => Compiled | undefined {
  let cache: LRUCache<string, Compiled> | undefined;
  return (pattern) => {
    cache ??= new LRUCache({ max: MOST_REMEMBERED });
    try {
      if (!cache.has(pattern)) cache.set(pattern, compile(pattern));
    } catch (error) {
      if (!(error instanceof BallparkError)) throw error;
    }
    return cache.get(pattern);
  };
}
