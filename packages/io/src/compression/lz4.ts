import { dataViewOf } from '@ballpark/core';

const SHORTEST_MATCH = 4;
const LONG_COPY = 64;
const FRAME_MAGIC = 0x184d2204;
const [BLOCK_CHECKSUMS, CONTENT_SIZE, CONTENT_CHECKSUM] = [16, 8, 4];

/** One more byte of a match's length stands for at most this many. */
export const LZ4_MOST_RATIO = 255;

const invalid = (): Error => new Error('its compressed bytes are not valid LZ4');

/** Expands a block into `target` from `start` on, and gives its end. It may repeat earlier bytes. */
export function expandLz4Block(block: Uint8Array, target: Uint8Array, start: number): number {
  const input = dataViewOf(block);
  const output = dataViewOf(target);
  const blockEnd = block.length;
  const targetEnd = target.length;
  let from = 0;
  let to = start;
  while (from < blockEnd) {
    const token = block[from++];
    let size = token >> 4;
    if (size === 15) {
      do size += block[from];
      while (block[from++] === 255);
    }
    if (!(size <= blockEnd - from && size <= targetEnd - to)) throw invalid();
    // Short copies go by whole words, and what they spill is overwritten.
    if (size < LONG_COPY && from + size + 4 <= blockEnd && to + size + 4 <= targetEnd) {
      for (let i = 0; i < size; i += 4)
        output.setInt32(to + i, input.getInt32(from + i, true), true);
    } else target.set(block.subarray(from, from + size), to);
    from += size;
    to += size;
    if (from === blockEnd) break;

    const distance = block[from] | (block[from + 1] << 8);
    from += 2;
    size = (token & 15) + SHORTEST_MATCH;
    if ((token & 15) === 15) {
      do size += block[from];
      while (block[from++] === 255);
    }
    if (!(from <= blockEnd && distance > 0 && distance <= to && size <= targetEnd - to))
      throw invalid();
    const earlier = to - distance;
    const end = to + size;
    if (size >= LONG_COPY) {
      for (; to < end; to += to - earlier)
        target.copyWithin(to, earlier, Math.min(to, earlier + end - to));
    } else if (distance >= 4 && end + 4 <= targetEnd) {
      for (let i = 0; i < size; i += 4)
        output.setInt32(to + i, output.getInt32(earlier + i, true), true);
    } else for (let i = 0; i < size; i++) target[to + i] = target[earlier + i];
    to = end;
  }
  return to;
}

/** Expands one or more frames into `target`, and gives their size. Checksums are passed over. */
export function expandLz4Frames(frames: Uint8Array, target: Uint8Array): number {
  const view = dataViewOf(frames);
  let [from, to] = [0, 0];
  const take = (size: number): number => {
    if (size > frames.length - from) throw invalid();
    return (from += size) - size;
  };
  const word = (): number => view.getUint32(take(4), true);
  while (from < frames.length) {
    if (word() !== FRAME_MAGIC) throw invalid();
    const flags = frames[take(3)];
    if (flags & CONTENT_SIZE) take(8);
    for (let header = word(); header !== 0; header = word()) {
      const block = frames.subarray(take(header & 0x7fffffff), from);
      const isCompressed = header >>> 31 === 0;
      if (isCompressed) to = expandLz4Block(block, target, to);
      else if (block.length > target.length - to) throw invalid();
      else {
        target.set(block, to);
        to += block.length;
      }
      if (flags & BLOCK_CHECKSUMS) take(4);
    }
    if (flags & CONTENT_CHECKSUM) take(4);
  }
  return to;
}
