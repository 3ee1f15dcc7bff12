// Zstandard's streams of bits are read from their end, so a place in one is the number of bits left.
// On damage that may fall a little below 0, which reads other bytes and fails the check at the end.

export function log2(value: u32): u32 {
  return 31 - clz(value);
}

/** At least 57 bits, from the one at `place` upwards. */
export function bitsAt(stream: usize, place: i32): u64 {
  return load<u64>(stream + (place >> 3)) >> (place & 7);
}

export function lowBits(bits: u64, count: u32): u32 {
  return u32(bits & ((u64(1) << count) - 1));
}

/** The bits below the 1 that marks a stream's end, or -1 if there is no such mark. */
export function bitsIn(stream: usize, size: i32): i32 {
  if (size <= 0) return -1;
  const last: u32 = load<u8>(stream + size - 1);
  return last == 0 ? -1 : 8 * (size - 1) + log2(last);
}
