// Row n holds the lanes that repeat the first n bytes of a vector, and how many make whole periods.
const REPEATS = memory.data(16 * 16, 16);
const STRIDES = memory.data(16);
for (let period: u32 = 1; period < 16; period++) {
  store<u8>(STRIDES + period, 16 - (16 % period));
  for (let lane: u32 = 0; lane < 16; lane++) store<u8>(REPEATS + 16 * period + lane, lane % period);
}

/** Goes on with what lies `distance` bytes back, which may be fewer than `size`. */
export function repeatEarlier(to: usize, distance: u32, size: u32): void {
  const earlier = to - distance;
  if (distance >= 16) {
    for (let done: u32 = 0; done < size; done += 16)
      v128.store(to + done, v128.load(earlier + done));
  } else {
    const pattern = i8x16.swizzle(v128.load(earlier), v128.load(16 * distance, REPEATS));
    const stride: u32 = load<u8>(distance, STRIDES);
    for (let done: u32 = 0; done < size; done += stride) v128.store(to + done, pattern);
  }
}
