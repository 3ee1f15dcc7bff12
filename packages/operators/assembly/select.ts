// Each of these stores the numbers of the rows that pass, and gives their count.

/** The rows whose code has a flag of 1, where the others have 0. */
export function selectFlagged(codes: usize, count: u32, flags: usize, target: usize): u32 {
  let to = target;
  let row: u32 = 0;
  for (; row + 4 <= count; row += 4, codes += 16) {
    store<u32>(to, row);
    to += 4 * usize(load<u8>(flags + load<u32>(codes)));
    store<u32>(to, row + 1);
    to += 4 * usize(load<u8>(flags + load<u32>(codes, 4)));
    store<u32>(to, row + 2);
    to += 4 * usize(load<u8>(flags + load<u32>(codes, 8)));
    store<u32>(to, row + 3);
    to += 4 * usize(load<u8>(flags + load<u32>(codes, 12)));
  }
  for (; row < count; row++, codes += 4) {
    store<u32>(to, row);
    to += 4 * usize(load<u8>(flags + load<u32>(codes)));
  }
  return u32(to - target) >> 2;
}

/** The rows whose key, less `least`, is the place of a set bit. The bit at `span` must be clear. */
export function selectInBits(
  keys: usize,
  count: u32,
  least: i32,
  span: u32,
  bits: usize,
  target: usize,
): u32 {
  const leasts = i32x4.splat(least);
  const spans = i32x4.splat(span);
  // These follow from an argument, as V8 would build a constant anew on every turn of the loop.
  const zero = span >> 31;
  const sevens = i32x4.splat(7 + zero);
  // eslint-disable-next-line no-loss-of-precision -- AssemblyScript has 64-bit literals
  const powersOfTwo = i64x2.splat(0x8040201008040201 + zero);
  let to = target;
  for (let first: u32 = 0; first < count; first += 64) {
    const size = min<u32>(64, count - first);
    let passed: u64 = 0;
    for (let left = (size + 3) & ~3; left > 0; left -= 4) {
      const places = i32x4.min_u(
        i32x4.sub(v128.load(keys + 4 * (first + left - 4)), leasts),
        spans,
      );
      const at = i32x4.shr_u(places, 3);
      let bytes = v128.load_zero<u32>(bits + i32x4.extract_lane(at, 0));
      bytes = v128.load_lane<u32>(bits + i32x4.extract_lane(at, 1), bytes, 1);
      bytes = v128.load_lane<u32>(bits + i32x4.extract_lane(at, 2), bytes, 2);
      bytes = v128.load_lane<u32>(bits + i32x4.extract_lane(at, 3), bytes, 3);
      // Only the lowest byte of each lane counts.
      const masks = i8x16.swizzle(powersOfTwo, v128.and(places, sevens));
      const isSet = i32x4.shl(i8x16.eq(v128.and(bytes, masks), masks), 24);
      passed = (passed << 4) | u64(i32x4.bitmask(isSet));
    }
    for (passed &= u64.MAX_VALUE >> (64 - size); passed != 0; passed &= passed - 1, to += 4)
      store<u32>(to, first + u32(ctz(passed)));
  }
  return u32(to - target) >> 2;
}

/** How many of the eight integers at an address come before the first that is over `most`. */
function countUpTo(at: usize, most: v128): u32 {
  const low = i32x4.bitmask(i32x4.gt_s(v128.load(at), most));
  const high = i32x4.bitmask(i32x4.gt_s(v128.load(at, 16), most));
  return ctz(low | (high << 4) | 0x100);
}

/**
 * As `selectInBits`, for keys that ascend. It goes from one set bit to the next, and skips the rows
 * between. The target needs room for eight more rows than there are.
 */
export function selectRunsInBits(
  keys: usize,
  count: u32,
  least: i32,
  span: u32,
  bits: usize,
  target: usize,
): u32 {
  let to = target;
  let row: u32 = 0;
  for (let first: u32 = 0; first < span; first += 32) {
    for (let word = load<u32>(bits + (first >> 3)); word != 0; word &= word - 1) {
      const key = least + i32(first + ctz(word));
      while (row + 8 <= count && load<i32>(keys + 4 * row, 28) < key) row += 8;
      if (key > i32.MIN_VALUE) row += countUpTo(keys + 4 * row, i32x4.splat(key - 1));
      if (row >= count) return u32(to - target) >> 2;
      for (let run: u32 = 8; run == 8; row += run, to += 4 * run) {
        run = min(count - row, countUpTo(keys + 4 * row, i32x4.splat(key)));
        v128.store(to, i32x4.add(i32x4.splat(row), i32x4(0, 1, 2, 3)));
        v128.store(to, i32x4.add(i32x4.splat(row), i32x4(4, 5, 6, 7)), 16);
      }
    }
  }
  return u32(to - target) >> 2;
}
