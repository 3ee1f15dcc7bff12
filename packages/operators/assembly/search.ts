function isAt(at: usize, text: usize, size: u32): bool {
  for (let i: u32 = 0; i < size; i++) if (load<u8>(at + i) != load<u8>(text + i)) return false;
  return true;
}

/**
 * Moves each row's cursor to the end of the text's first occurrence from there on, or else to -1.
 * Sixteen places at a time are tried for the text's first and last byte. The text is not empty.
 */
export function skipPastText(
  data: usize,
  cursors: usize,
  ends: usize,
  count: u32,
  text: usize,
  size: i32,
): void {
  const firsts = v128.load_splat<u8>(text);
  const lasts = v128.load_splat<u8>(text + size - 1);
  for (let row: u32 = 0; row < count; row++) {
    let at = load<i32>(cursors + 4 * row);
    if (at < 0) continue;
    const latest = load<i32>(ends + 4 * row) - size;
    let found = -1;
    for (; at <= latest && found < 0; at += 16) {
      const hasFirst = i8x16.eq(v128.load(data + at), firsts);
      const hasLast = i8x16.eq(v128.load(data + at + size - 1), lasts);
      for (let some = i8x16.bitmask(v128.and(hasFirst, hasLast)); some != 0; some &= some - 1) {
        const start = at + ctz(some);
        if (start > latest || !isAt(data + start, text, size)) continue;
        found = start + size;
        break;
      }
    }
    store<i32>(cursors + 4 * row, found);
  }
}
