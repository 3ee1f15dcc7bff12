import type { ByteSpan, FileRef, Remote, Window } from './byte-source.js';

/**
 * Each opening gets a path of its own, so that no cache serves it what another has read. A server's
 * tags do not rule out a stale object, and the same URL may give another user another one.
 */
export function remoteFile(name: string, size: number, remote: Remote): FileRef {
  const version = Math.random().toString(36).slice(2);
  return { name, path: `${name}#${version}`, size, version, isSettled: true, remote };
}

function windowAt(held: readonly Window[], at: number): Window | undefined {
  return held.find(({ offset, bytes }) => offset <= at && at < offset + bytes.length);
}

export function holds(held: readonly Window[], { offset, size }: ByteSpan): boolean {
  for (let at = offset; at < offset + size;) {
    const window = windowAt(held, at);
    if (!window) return false;
    at = window.offset + window.bytes.length;
  }
  return true;
}

/** Copies what the windows hold from `offset` on, up to the first gap. Gives the number of bytes. */
export function copyHeld(held: readonly Window[], offset: number, target: Uint8Array): number {
  let filled = 0;
  while (filled < target.length) {
    const at = offset + filled;
    const window = windowAt(held, at);
    if (!window) break;
    const start = at - window.offset;
    const part = window.bytes.subarray(start, start + target.length - filled);
    target.set(part, filled);
    filled += part.length;
  }
  return filled;
}
