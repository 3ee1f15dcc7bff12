import type { ByteSpan } from '../bytes/byte-source.js';
import type { Layout } from './layout.js';
import type { ArraySlice, StoredArray } from './location.js';

/** From where up to where, within a buffer. */
export type ByteRange = readonly [from: number, to: number];

export function bitRange(start: number, end: number): ByteRange {
  return [Math.floor(start / 8), Math.ceil(end / 8)];
}

/** What some rows take of an array's second buffer, which has its values, offsets or views. */
export function valueRange({ kind, width }: Layout, start: number, end: number): ByteRange {
  if (kind === 'bits') return bitRange(start, end);
  return [start * width, (kind === 'bytes' || kind === 'list' ? end + 1 : end) * width];
}

export function partOf({ offset, size }: ByteSpan, [from, to]: ByteRange): ByteSpan {
  return { offset: offset + from, size: Math.min(to, size) - from };
}

export function allBuffersOf({ buffers, children }: StoredArray): ByteSpan[] {
  return [...buffers, ...children.flatMap(allBuffersOf)];
}

/** The bytes of a slice, as far as they are known before its offsets have been read. */
export function spansOf(layout: Layout, { array, start, end }: ArraySlice): ByteSpan[] {
  if (end - start === array.length) return allBuffersOf(array);
  // The slices of a compressed batch share its buffers, which a thread fetches only once.
  if (array.compression) return [];
  const ranges = [bitRange(start, end), valueRange(layout, start, end)];
  const own = array.buffers.slice(0, 2).map((span, i) => partOf(span, ranges[i]));
  if (layout.kind === 'list') return own;
  const items = layout.kind === 'fixedList' ? layout.width : 1;
  const inner = layout.children.flatMap((child, i) =>
    spansOf(child, { array: array.children[i], start: start * items, end: end * items }),
  );
  return [...own, ...inner];
}
