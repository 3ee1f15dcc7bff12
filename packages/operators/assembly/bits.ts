/** Sets a bit for each key, at its distance from `least`. */
export function setBits(keys: usize, count: u32, least: i32, bits: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const place = u32(load<i32>(keys + 4 * i) - least);
    const at = bits + 4 * (place >> 5);
    store<u32>(at, load<u32>(at) | (1 << place));
  }
}

/** Stores, for each word, the set bits in the words before it. Gives those in all. */
export function rankBits(bits: usize, words: u32, ranks: usize): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < words; i++) {
    store<u32>(ranks + 4 * i, total);
    total += popcnt(load<u32>(bits + 4 * i));
  }
  return total;
}
