import { afterVarint, readVarint } from './varint';

function readSigned(start: usize, end: usize): u64 {
  const zigzag = readVarint(start, end);
  return (zigzag >> 1) ^ (0 - (zigzag & 1));
}

function bitsAt(source: usize, bit: u64, width: u32): u64 {
  const at = source + usize(bit >> 3);
  const shift = bit & 7;
  const spill = shift == 0 ? 0 : u64(load<u8>(at, 8)) << (64 - shift);
  const bits = (load<u64>(at) >> shift) | spill;
  return width == 64 ? bits : bits & ((u64(1) << width) - 1);
}

/**
 * Decodes DELTA_BINARY_PACKED to `count` integers of `stride` bytes, 4 or 8. Gives the bytes that it
 * used, or -1 for damage. Each store is of 8 bytes, and the next overwrites what a narrow one spills.
 */
export function unpackDeltas(
  source: usize,
  size: usize,
  target: usize,
  count: u32,
  stride: u32,
): i32 {
  const end = source + size;
  const blockSize = readVarint(source, end);
  const miniblocks = readVarint(afterVarint, end);
  const total = readVarint(afterVarint, end);
  let value = readSigned(afterVarint, end);
  let from = afterVarint;
  if (from > end || total != count || miniblocks == 0 || blockSize > u32.MAX_VALUE) return -1;
  const miniblockSize = blockSize / miniblocks;
  if (miniblockSize == 0 || miniblockSize % 8 != 0) return -1;

  store<u64>(target, value);
  for (let done: u32 = 1; done < count;) {
    const leastDelta = readSigned(from, end);
    const widths = afterVarint;
    if (widths > end || miniblocks > u64(end - widths)) return -1;
    from = widths + usize(miniblocks);
    for (let miniblock: usize = 0; miniblock < usize(miniblocks) && done < count; miniblock++) {
      const width: u32 = load<u8>(widths + miniblock);
      const taken = min<u64>(miniblockSize, count - done);
      if (width > 64 || (taken * width + 7) >> 3 > u64(end - from)) return -1;
      for (let i: u64 = 0; i < taken; i++) {
        value += leastDelta + bitsAt(from, i * width, width);
        store<u64>(target + stride * done++, value);
      }
      from += usize(min<u64>((miniblockSize * width) >> 3, end - from));
    }
  }
  return i32(from - source);
}
