// A view is four words: a size, and then either up to 12 bytes, or a prefix, a buffer and an offset.
import {
  allocate,
  bytesColumn,
  checkByteLength,
  copyBytes,
  type BytesColumn,
} from '@ballpark/core';
import { VIEW_BYTES } from './layout.js';
import type { ByteRange } from './needed-bytes.js';
import { numbersIn } from './values.js';

const MOST_INLINE_BYTES = 12;

/** The part of a buffer from `offset` on. */
export interface ViewedBytes {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

/** What some views take of each buffer that they point into. */
export function viewedRanges(
  views: Uint8Array,
  bufferCount: number,
  valid: Uint8Array | undefined,
): ByteRange[] {
  const words = numbersIn(Int32Array, views);
  const [lows, highs] = [
    new Float64Array(bufferCount).fill(Infinity),
    new Float64Array(bufferCount),
  ];
  for (let row = 0, at = 0; at < words.length; row++, at += 4) {
    const size = words[at];
    if ((size >= 0 && size <= MOST_INLINE_BYTES) || valid?.[row] === 0) continue;
    const buffer = words[at + 2];
    const offset = words[at + 3];
    if (size < 0 || offset < 0 || buffer < 0 || buffer >= bufferCount)
      throw new Error('a string lies outside its buffers');
    if (offset < lows[buffer]) lows[buffer] = offset;
    if (offset + size > highs[buffer]) highs[buffer] = offset + size;
  }
  return Array.from(highs, (high, i) => [Math.min(lows[i], high), high]);
}

/** Short values stay where they are in their views, and the long ones are put after those. */
export function viewColumn(
  views: Uint8Array,
  buffers: readonly ViewedBytes[],
  valid: Uint8Array | undefined,
): BytesColumn {
  const words = numbersIn(Int32Array, views);
  const length = views.length / VIEW_BYTES;
  const [starts, ends] = [allocate(Int32Array, length), allocate(Int32Array, length)];
  let total = views.length;
  for (let row = 0; row < length; row++) {
    const size = valid?.[row] === 0 ? 0 : words[4 * row];
    const isInline = size <= MOST_INLINE_BYTES;
    ends[row] = (starts[row] = isInline ? VIEW_BYTES * row + 4 : total) + size;
    if (!isInline) total += size;
  }
  checkByteLength(total);
  if (total === views.length) return bytesColumn(views, starts, ends, valid);

  const data = allocate(Uint8Array, total);
  data.set(views);
  // Values that lie end to end move in one copy.
  let [buffer, from, to, at] = [-1, 0, 0, views.length];
  const flush = (): void => {
    if (buffer < 0) return;
    const { bytes, offset } = buffers[buffer];
    copyBytes(bytes, from - offset, to - offset, data, at);
    at += to - from;
  };
  for (let row = 0; row < length; row++) {
    const size = ends[row] - starts[row];
    if (size <= MOST_INLINE_BYTES) continue;
    if (words[4 * row + 2] !== buffer || words[4 * row + 3] !== to) {
      flush();
      buffer = words[4 * row + 2];
      from = to = words[4 * row + 3];
    }
    to += size;
  }
  flush();
  return bytesColumn(data, starts, ends, valid);
}
