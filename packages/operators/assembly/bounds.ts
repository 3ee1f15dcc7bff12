/** Stores the least and the greatest of four or more 32-bit integers. */
export function findBounds(values: usize, count: u32, target: usize): void {
  const lastFour = values + 4 * (count - 4);
  let least = v128.load(lastFour);
  let greatest = least;
  for (let at = values; at < lastFour; at += 16) {
    least = i32x4.min_s(least, v128.load(at));
    greatest = i32x4.max_s(greatest, v128.load(at));
  }
  least = i32x4.min_s(least, v128.shuffle<i32>(least, least, 2, 3, 0, 1));
  greatest = i32x4.max_s(greatest, v128.shuffle<i32>(greatest, greatest, 2, 3, 0, 1));
  store<i32>(target, min(i32x4.extract_lane(least, 0), i32x4.extract_lane(least, 1)));
  store<i32>(target, max(i32x4.extract_lane(greatest, 0), i32x4.extract_lane(greatest, 1)), 4);
}

/** Whether each 32-bit integer is at least the one before it. */
export function isAscending(values: usize, count: u32): bool {
  let i: u32 = 1;
  for (; i + 4 <= count; i += 4) {
    const at = values + 4 * i;
    if (v128.any_true(i32x4.lt_s(v128.load(at), v128.load(at - 4)))) return false;
  }
  for (; i < count; i++)
    if (load<i32>(values + 4 * i) < load<i32>(values + 4 * i - 4)) return false;
  return true;
}
