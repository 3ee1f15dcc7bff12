/** Where the last varint ended: past `end` if it was cut off or too long. */
export let afterVarint: usize = 0;

export function readVarint(start: usize, end: usize): u64 {
  let value: u64 = 0;
  for (let at = start, shift: u64 = 0; at < end && shift < 64; shift += 7) {
    const byte = load<u8>(at++);
    value |= u64(byte & 0x7f) << shift;
    afterVarint = at;
    if (byte < 0x80) return value;
  }
  afterVarint = end + 1;
  return 0;
}
