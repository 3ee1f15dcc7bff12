/** Narrows 64-bit integers to 32 bits. False if one does not fit. */
export function narrowToInt32(source: usize, count: u32, target: usize): bool {
  let misfits = i32x4.splat(0);
  let i: u32 = 0;
  for (; i + 4 <= count; i += 4) {
    const first = v128.load(source + 8 * i);
    const second = v128.load(source + 8 * i, 16);
    const lows = v128.shuffle<i32>(first, second, 0, 2, 4, 6);
    const highs = v128.shuffle<i32>(first, second, 1, 3, 5, 7);
    misfits = v128.or(misfits, v128.xor(highs, i32x4.shr_s(lows, 31)));
    v128.store(target + 4 * i, lows);
  }
  for (; i < count; i++) {
    const value = load<i64>(source + 8 * i);
    if (i64(i32(value)) != value) return false;
    store<i32>(target + 4 * i, i32(value));
  }
  return !v128.any_true(misfits);
}

/** Turns 64-bit integers into doubles. False if one is beyond ±(2^53 - 1). */
export function narrowToDouble(source: usize, count: u32, target: usize): bool {
  const most = (i64(1) << 53) - 1;
  for (let i: u32 = 0; i < count; i++) {
    const value = load<i64>(source + 8 * i);
    if (u64(value + most) > u64(2 * most)) return false;
    store<f64>(target + 8 * i, f64(value));
  }
  return true;
}

/** Reads big-endian integers of 1 to 16 bytes as 64-bit ones. False if one does not fit. */
export function swapToInt64(source: usize, count: u32, width: u32, target: usize): bool {
  for (let i: u32 = 0; i < count; i++) {
    const at = source + width * i;
    const head = bswap<i64>(load<i64>(at));
    const value = width <= 8 ? head >> (64 - 8 * width) : bswap<i64>(load<i64>(at + width - 8));
    if (width > 8 && head >> (128 - 8 * width) != value >> 63) return false;
    store<i64>(target + 8 * i, value);
  }
  return true;
}

/** Finds where each value starts and ends among values that follow their lengths. */
export function findSpans(source: usize, size: u32, count: u32, starts: usize, ends: usize): bool {
  let at: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const length = load<u32>(source + at);
    if (u64(at) + 4 + length > size) return false;
    store<u32>(starts + 4 * i, at + 4);
    at += 4 + length;
    store<u32>(ends + 4 * i, at);
  }
  return true;
}

/** Undoes BYTE_STREAM_SPLIT. */
export function unsplitStreams(source: usize, count: u32, width: u32, target: usize): void {
  for (let byte: u32 = 0; byte < width; byte++) {
    const stream = source + byte * count;
    for (let i: u32 = 0; i < count; i++) store<u8>(target + i * width + byte, load<u8>(stream + i));
  }
}
