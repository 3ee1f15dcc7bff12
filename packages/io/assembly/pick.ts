// Reading only some rows of a page. `rows` ascend, and count from `firstRow` at the page's start.

import { afterVarint, readVarint } from './varint';

export function isAscending(rows: usize, count: u32): bool {
  let falls = i32x4.splat(0);
  let i: u32 = 0;
  for (; i + 4 < count; i += 4)
    falls = v128.or(falls, i32x4.gt_s(v128.load(rows + 4 * i), v128.load(rows + 4 * i, 4)));
  for (; i + 1 < count; i++) if (load<i32>(rows + 4 * i) > load<i32>(rows + 4 * i, 4)) return false;
  return !v128.any_true(falls);
}

/** Copies values of up to 16 bytes each, all of which the caller has seen to be in the source. */
export function pickFixed(
  source: usize,
  width: u32,
  rows: usize,
  count: u32,
  firstRow: i32,
  target: usize,
): void {
  const origin = source - width * firstRow;
  for (let at = rows, end = rows + 4 * count; at < end; at += 4, target += width)
    v128.store(target, v128.load(origin + width * load<u32>(at)));
}

/** Like `unpackHybrid`, but steps over the runs. False if they run out, or a value is not below `limit`. */
export function pickHybrid(
  source: usize,
  size: usize,
  width: u32,
  rows: usize,
  count: u32,
  firstRow: i32,
  target: usize,
  limit: u32,
): bool {
  if (width > 32) return false;
  const end = source + size;
  const rowsEnd = rows + 4 * count;
  const mask = u32((u64(1) << width) - 1);
  let from = source;
  let runStart: i64 = firstRow;
  while (rows < rowsEnd) {
    const header = readVarint(from, end);
    from = afterVarint;
    if (from > end || header > u32.MAX_VALUE) return false;
    const isPacked = (header & 1) == 1;
    const left = u64(end - from);
    let length = isPacked ? (header >> 1) * 8 : header >> 1;
    let used = isPacked ? (header >> 1) * width : u64((width + 7) >> 3);
    if (used > left) {
      // Some writers cut the last packed run short of its padding.
      if (!isPacked) return false;
      length = (8 * left) / width;
      used = left;
    }
    const stride: u64 = isPacked ? width : 0;
    const bits = isPacked ? mask : u32((u64(1) << (8 * used)) - 1);
    for (; rows < rowsEnd; rows += 4, target += 4) {
      const index = u64(load<i32>(rows) - runStart);
      if (index >= length) break;
      const bit = index * stride;
      const value = u32(load<u64>(from + usize(bit >> 3)) >> (bit & 7)) & bits;
      if (value >= limit) return false;
      store<u32>(target, value);
    }
    from += usize(used);
    runStart += length;
  }
  return true;
}
