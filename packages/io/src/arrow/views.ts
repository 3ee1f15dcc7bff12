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

/** Where each buffer's first byte would be, if their viewed parts came one after another. */
function basesAfter(start: number, buffers: readonly ViewedBytes[]): number[] {
  let at = start;
  return buffers.map(({ offset, bytes }) => (at += bytes.length) - bytes.length - offset);
}

/** Short values stay where they are in their views, and the long ones are put after those. */
export function viewColumn(
  views: Uint8Array,
  buffers: readonly ViewedBytes[],
  valid: Uint8Array | undefined,
): BytesColumn {
  const words = numbersIn(Int32Array, views);
  const length = views.length / VIEW_BYTES;
  const starts = allocate(Int32Array, length);
  const ends = allocate(Int32Array, length);
  const bases = basesAfter(views.length, buffers);
  let longBytes = 0;
  for (let row = 0; row < length; row++) {
    const size = valid?.[row] === 0 ? 0 : words[4 * row];
    if (size <= MOST_INLINE_BYTES) starts[row] = VIEW_BYTES * row + 4;
    else {
      starts[row] = bases[words[4 * row + 2]] + words[4 * row + 3];
      longBytes += size;
    }
    ends[row] = starts[row] + size;
  }
  if (longBytes === 0) return bytesColumn(views, starts, ends, valid);

  // After a sort or a filter, the values can be a small part of the buffers that they lie in.
  const viewedBytes = buffers.reduce((sum, { bytes }) => sum + bytes.length, 0);
  const isSparse = viewedBytes > 2 * longBytes;
  const total = views.length + (isSparse ? longBytes : viewedBytes);
  checkByteLength(total);
  const data = allocate(Uint8Array, total);
  data.set(views);
  if (!isSparse) buffers.forEach(({ offset, bytes }, i) => data.set(bytes, bases[i] + offset));
  for (let row = 0, at = views.length; isSparse && row < length; row++) {
    const size = words[4 * row];
    if (size <= MOST_INLINE_BYTES || valid?.[row] === 0) continue;
    const { offset, bytes } = buffers[words[4 * row + 2]];
    const from = words[4 * row + 3] - offset;
    copyBytes(bytes, from, from + size, data, (starts[row] = at));
    ends[row] = at += size;
  }
  return bytesColumn(data, starts, ends, valid);
}
