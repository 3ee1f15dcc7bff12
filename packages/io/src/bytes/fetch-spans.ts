import { LRUCache } from 'lru-cache';
import type { ByteSpan, FileRef, Window } from './byte-source.js';
import { readRemote } from './remote-reader.js';
import { SharedJob } from './waiting.js';

// Bytes between two spans are fetched too, if they are this few or this small a part of the two.
const SMALL_GAP_BYTES = 8 << 10;
const SMALL_GAP_SHARE = 1 / 8;
const LARGEST_JOINED_BYTES = 32 << 20;

function isWorthJoining(last: ByteSpan, offset: number, end: number): boolean {
  const gap = offset - (last.offset + last.size);
  const mostGap = Math.max(SMALL_GAP_BYTES, SMALL_GAP_SHARE * (last.size + end - offset));
  return gap < 0 || (gap <= mostGap && end - last.offset <= LARGEST_JOINED_BYTES);
}

/** In order, within the file, and with neighbours joined. */
function coalesce(spans: readonly ByteSpan[], fileSize: number): ByteSpan[] {
  const joined: { offset: number; size: number }[] = [];
  for (const span of spans.toSorted((a, b) => a.offset - b.offset)) {
    const [offset, end] = [Math.max(0, span.offset), Math.min(fileSize, span.offset + span.size)];
    if (!(end > offset)) continue;
    const last = joined.at(-1);
    if (last && isWorthJoining(last, offset, end))
      last.size = Math.max(last.size, end - last.offset);
    else joined.push({ offset, size: end - offset });
  }
  return joined;
}

/** Each window has a buffer to itself, since a thread is sent the whole buffer of a view. */
export function fetchSpans(
  file: FileRef,
  spans: readonly ByteSpan[],
  signal: AbortSignal,
): Promise<Window[]> {
  return Promise.all(
    coalesce(spans, file.size).map(async ({ offset, size }) => {
      const bytes = new Uint8Array(size);
      await readRemote(file, offset, bytes, signal);
      return { offset, bytes };
    }),
  );
}

export const MOST_KEPT_BYTES = 512 << 20;
// Nothing here is told when a run ends, so what no task has asked for in this time is let go.
const IDLE_MS = 10_000;

const kept = new LRUCache<string, SharedJob<Window>>({
  maxSize: MOST_KEPT_BYTES,
  ttl: IDLE_MS,
  ttlAutopurge: true,
  updateAgeOnGet: true,
});

function keyOf({ path }: FileRef, { offset, size }: ByteSpan): string {
  return `${offset}:${size}:${path}`;
}

export function isKept(file: FileRef, span: ByteSpan): boolean {
  return kept.has(keyOf(file, span));
}

/** For spans that other tasks will want too. They are fetched once, and not copied for each thread. */
export function fetchSharedSpans(
  file: FileRef,
  spans: readonly ByteSpan[],
  signal: AbortSignal,
): Promise<Window[]> {
  return Promise.all(
    coalesce(spans, file.size).map((span) => {
      const { offset, size } = span;
      const job =
        kept.get(keyOf(file, span)) ??
        new SharedJob(async (anyWaiting) => {
          const bytes = new Uint8Array(new (globalThis.SharedArrayBuffer ?? ArrayBuffer)(size));
          await readRemote(file, offset, bytes, anyWaiting);
          return { offset, bytes };
        });
      kept.set(keyOf(file, span), job, { size });
      return job.join(signal);
    }),
  );
}
