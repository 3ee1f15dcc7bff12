import type { ByteSpan } from '../bytes/byte-source.js';

/** Reading this many bytes that nobody wants costs about as much as one more read. */
export const SMALL_GAP = 8 << 10;
const LARGEST_JOINED = 4 << 20;

/** Spans in file order that cover the given ones, with near neighbours joined. */
export function joinSpans(spans: readonly ByteSpan[]): ByteSpan[] {
  const joined: { offset: number; size: number }[] = [];
  const sorted = spans.filter(({ size }) => size > 0).sort((a, b) => a.offset - b.offset);
  for (const { offset, size } of sorted) {
    const last = joined.at(-1);
    const gap = last ? offset - (last.offset + last.size) : Infinity;
    if (last && (gap < 0 || (gap <= SMALL_GAP && last.size + size <= LARGEST_JOINED))) {
      last.size = Math.max(last.size, offset + size - last.offset);
    } else joined.push({ offset, size });
  }
  return joined;
}

/** Which of some joined spans holds all of another, or -1. */
export function indexOfHolder(joined: readonly ByteSpan[], { offset, size }: ByteSpan): number {
  let [low, high] = [0, joined.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (joined[middle].offset <= offset) low = middle + 1;
    else high = middle;
  }
  return low > 0 && offset + size <= joined[low - 1].offset + joined[low - 1].size ? low - 1 : -1;
}
