import { bitsAt, bitsIn, lowBits } from './bits';
import { CODE_LENGTHS, CODE_SYMBOLS, LONGEST_CODE, readCodes } from './huffman-table';

export const MOST_BLOCK_BYTES: u32 = 128 << 10;

const RAW: u32 = 0;
const REPEATED: u32 = 1;
const WITH_NEW_CODES: u32 = 2;
const JUMP_TABLE_BYTES: i32 = 6;
/** As many of the longest codes as one load holds. */
const CODES_PER_LOAD: u32 = 5;

/** Those of the block that was last read. */
export let literals: usize = 0;
export let literalsEnd: usize = 0;
let hasCodes = false;

export function forgetCodes(): void {
  hasCodes = false;
}

function takeCode(bits: u64, to: usize): u64 {
  const code = usize(bits >> (64 - LONGEST_CODE));
  store<u8>(to, load<u8>(code, CODE_SYMBOLS));
  return bits << load<u8>(code, CODE_LENGTHS);
}

/** Gives the new place. The lowest bit is a marker, which moves up as far as the codes reach. */
function takeFiveCodes(base: usize, place: i32, to: usize): i32 {
  const bits = (load<u64>(base + (place >> 3) - 7) << (8 - (place & 7))) | 1;
  const rest = takeCode(takeCode(takeCode(bits, to), to + 1), to + 2);
  return place - i32(ctz(takeCode(takeCode(rest, to + 3), to + 4)));
}

/** Whether the symbols from `to` up to `end` take exactly the bits from `place` down to the byte `start`. */
function finishStream(base: usize, place: i32, start: i32, to: usize, end: usize): bool {
  for (; to < end && place >= 0; to++) {
    const code = lowBits(bitsAt(base, place - LONGEST_CODE), LONGEST_CODE);
    store<u8>(to, load<u8>(code, CODE_SYMBOLS));
    place -= load<u8>(code, CODE_LENGTHS);
  }
  return to == end && place == 8 * start;
}

/** Where the stream that lies between two bytes ends, or -1. */
function endOfStream(base: usize, start: i32, end: i32): i32 {
  const bits = bitsIn(base + start, end - start);
  return bits < 0 ? -1 : 8 * start + bits;
}

/** The streams take turns, so that the processor works on all four at once. */
export function readFourStreams(from: usize, end: usize, target: usize, count: u32): bool {
  const share = (count + 3) >> 2;
  const base = from + JUMP_TABLE_BYTES;
  const size = i32(end - base);
  const second = i32(load<u16>(from));
  const third = second + load<u16>(from, 2);
  const fourth = third + load<u16>(from, 4);
  if (share * 3 > count || fourth >= size) return false;
  let a = endOfStream(base, 0, second);
  let b = endOfStream(base, second, third);
  let c = endOfStream(base, third, fourth);
  let d = endOfStream(base, fourth, size);
  let to = target;
  for (let turns = (count - 3 * share) / CODES_PER_LOAD; turns > 0; turns--) {
    if ((a | b | c | d) < 0) return false;
    a = takeFiveCodes(base, a, to);
    b = takeFiveCodes(base, b, to + share);
    c = takeFiveCodes(base, c, to + 2 * share);
    d = takeFiveCodes(base, d, to + 3 * share);
    to += CODES_PER_LOAD;
  }
  return (
    finishStream(base, a, 0, to, target + share) &&
    finishStream(base, b, second, to + share, target + 2 * share) &&
    finishStream(base, c, third, to + 2 * share, target + 3 * share) &&
    finishStream(base, d, fourth, to + 3 * share, target + count)
  );
}

/** Decodes a block's literals into `room` unless they are raw. Gives where they end, or 0 on damage. */
export function readLiterals(from: usize, end: usize, room: usize): usize {
  const header = load<u64>(from);
  const kind = u32(header) & 3;
  const format = u32(header >> 2) & 3;
  let count: u32;
  let stored: u32;
  if (kind == RAW || kind == REPEATED) {
    count = format & 1 ? lowBits(header >> 4, 8 + 4 * format) : lowBits(header >> 3, 5);
    stored = kind == RAW ? count : 1;
    from += format & 1 ? 2 + (format >> 1) : 1;
  } else {
    const width = 6 + 4 * max<u32>(format, 1);
    count = lowBits(header >> 4, width);
    stored = lowBits(header >> (4 + width), width);
    from += (4 + 2 * width) >> 3;
  }
  const after = from + stored;
  if (after > end || count > MOST_BLOCK_BYTES) return 0;
  literals = kind == RAW ? from : room;
  literalsEnd = literals + count;
  if (kind == REPEATED) memory.fill(room, load<u8>(from), count);
  if (kind == RAW || kind == REPEATED) return after;

  if (kind == WITH_NEW_CODES) {
    from = readCodes(from, after);
    hasCodes = from != 0;
  }
  if (!hasCodes) return 0;
  const isSound =
    format > 0
      ? readFourStreams(from, after, room, count)
      : finishStream(from, bitsIn(from, i32(after - from)), 0, room, literalsEnd);
  return isSound ? after : 0;
}
