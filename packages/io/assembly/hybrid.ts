// Parquet's hybrid of run-length encoding and bit-packing.

import { afterVarint, readVarint } from './varint';

// A value of this many bits, at any bit offset, lies within four bytes.
const WIDEST_VECTOR_WIDTH: u32 = 25;

// For each width, five vectors: the bytes that hold each of eight values, the factors that move each
// to bit 7 (lanes cannot shift by different amounts), and the mask. They are in a table because V8
// would otherwise compute them again on every turn of the loop.
const LAYOUT_BYTES: u32 = 80;
const LAYOUTS = memory.data(26 * 80, 16);
for (let width: u32 = 0; width <= WIDEST_VECTOR_WIDTH; width++) {
  const layout = LAYOUTS + width * LAYOUT_BYTES;
  for (let value: u32 = 0; value < 8; value++) {
    const bit = value < 4 ? value * width : ((4 * width) & 7) + (value - 4) * width;
    store<u32>(layout + 4 * value, (bit >> 3) * 0x01010101 + 0x03020100);
    store<u32>(layout + 4 * value, u32(128) >> (bit & 7), 32);
  }
  v128.store(layout, i32x4.splat((1 << width) - 1), 64);
}

/** Unpacks `count` values, and gives the largest. */
function unpackBits(source: usize, width: u32, target: usize, count: u32): u32 {
  const mask = u32((u64(1) << width) - 1);
  let largest: u32 = 0;
  let done: u32 = 0;
  if (width <= WIDEST_VECTOR_WIDTH) {
    const halfByte = (4 * width) >> 3;
    const layout = LAYOUTS + width * LAYOUT_BYTES;
    const lowLanes = v128.load(layout);
    const highLanes = v128.load(layout, 16);
    const lowAligners = v128.load(layout, 32);
    const highAligners = v128.load(layout, 48);
    const masks = v128.load(layout, 64);
    let most = i32x4.splat(0);
    for (let from = source; done + 8 <= count; done += 8, from += width) {
      const lowBytes = i8x16.swizzle(v128.load(from), lowLanes);
      const highBytes = i8x16.swizzle(v128.load(from + halfByte), highLanes);
      const low = v128.and(i32x4.shr_u(i32x4.mul(lowBytes, lowAligners), 7), masks);
      const high = v128.and(i32x4.shr_u(i32x4.mul(highBytes, highAligners), 7), masks);
      v128.store(target + 4 * done, low);
      v128.store(target + 4 * done, high, 16);
      most = i32x4.max_u(most, i32x4.max_u(low, high));
    }
    largest = max<u32>(
      max<u32>(i32x4.extract_lane(most, 0), i32x4.extract_lane(most, 1)),
      max<u32>(i32x4.extract_lane(most, 2), i32x4.extract_lane(most, 3)),
    );
  }
  for (; done < count; done++) {
    const bit = u64(done) * width;
    const value = u32(load<u64>(source + usize(bit >> 3)) >> (bit & 7)) & mask;
    store<u32>(target + 4 * done, value);
    largest = max(largest, value);
  }
  return largest;
}

/** Decodes `count` values to 32-bit words. False if they run out, or one is not below `limit`. */
export function unpackHybrid(
  source: usize,
  size: usize,
  width: u32,
  target: usize,
  count: u32,
  limit: u32,
): bool {
  if (width > 32) return false;
  const end = source + size;
  let from = source;
  for (let done: u32 = 0; done < count;) {
    const header = readVarint(from, end);
    from = afterVarint;
    if (from > end || header > u32.MAX_VALUE) return false;
    const isPacked = (header & 1) == 1;
    const taken = u32(min<u64>(isPacked ? (header >> 1) * 8 : header >> 1, count - done));
    // Some writers cut the last packed run short of its padding.
    const used = isPacked ? (u64(taken) * width + 7) >> 3 : u64((width + 7) >> 3);
    if (used > u64(end - from)) return false;
    const to = target + 4 * done;
    if (isPacked) {
      if (unpackBits(from, width, to, taken) >= limit) return false;
    } else {
      const value = load<u32>(from) & u32((u64(1) << (8 * used)) - 1);
      if (value >= limit) return false;
      for (let i: u32 = 0; i < taken; i += 4) v128.store(to + 4 * i, i32x4.splat(value));
    }
    from += usize(used);
    done += taken;
  }
  return true;
}

/** Whether `count` one-bit values are all 1, which spares a page without nulls the unpacking. */
export function isAllOnes(source: usize, size: usize, count: u32): bool {
  const end = source + size;
  let from = source;
  for (let done: u64 = 0; done < count;) {
    const header = readVarint(from, end);
    from = afterVarint;
    if (from >= end || header > u32.MAX_VALUE) return false;
    if ((header & 1) == 0) {
      if (load<u8>(from++) != 1) return false;
      done += header >> 1;
      continue;
    }
    for (let left = header >> 1; left > 0 && done < count; left--, done += 8) {
      const wanted = u32(0xff) >> u32(8 - min<u64>(8, count - done));
      if (from >= end || (load<u8>(from++) & wanted) != wanted) return false;
    }
  }
  return true;
}
