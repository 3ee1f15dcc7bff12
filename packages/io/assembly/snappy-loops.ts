// Loops for the usual elements of Snappy. Each takes elements while `to` is below `stop`, ends early
// at one that is unusual or unsound, and gives the new `to`. Checks are joined by the sign of a
// bitwise or, and nothing is called, because V8 otherwise runs out of registers.

import { repeatEarlier } from './repeats';
import { distanceOf, LITERAL, LONGEST_COPY, sizeOf, UNUSUAL } from './snappy-tags';

/** The first element that the last loop did not take. */
export let nextElement: usize = 0;

// A pair's copy lies within the word after the literal's first byte, and its output within two words.
const LONGEST_PAIRED_LITERAL: u32 = 6;
const LONGEST_PAIRED_COPY: u32 = 10;

// The size that a tag gives as the first of a pair, and as the second.
const FIRST_SIZES = memory.data(1024, 16);
const SECOND_SIZES = memory.data(1024, 16);
for (let tag: u32 = 0; tag < 256; tag++) {
  const size = sizeOf(tag);
  const isLiteral = (tag & 3) == LITERAL;
  store<u32>(FIRST_SIZES + 4 * tag, isLiteral && size <= LONGEST_PAIRED_LITERAL ? size : UNUSUAL);
  store<u32>(SECOND_SIZES + 4 * tag, !isLiteral && size <= LONGEST_PAIRED_COPY ? size : UNUSUAL);
}

// Entry n masks the lowest n bytes of a word.
const LOW_BYTES = memory.data(8 * 8, 16);
for (let n: u32 = 0; n < 8; n++) store<u64>(LOW_BYTES + 8 * n, (u64(1) << (8 * n)) - 1);

function blend(earlier: u64, literal: u64, mask: u64): u64 {
  return earlier ^ ((earlier ^ literal) & mask);
}

/**
 * For 64-bit numbers, most of which are a few new bytes and a copy of the rest. Each is stored whole,
 * since a load that spans two recent stores has to wait for both.
 */
export function takeWords(from: usize, to: usize, stop: usize, target: usize): usize {
  do {
    const first: u32 = load<u8>(from);
    // The tag of a short literal is four times its size, less four.
    const copy = u32(load<u64>(from, 2) >> (u64(first) << 1));
    const size = load<u32>(4 * first, FIRST_SIZES) + load<u32>(4 * (copy & 0xff), SECOND_SIZES);
    const distance = distanceOf(copy & 0xff, copy >> 8);
    const earlier = to - distance;
    if (i32((distance - size) | (earlier - target)) < 0) break;
    const mask = load<u64>(2 * first, LOW_BYTES + 8);
    store<u64>(to, blend(load<u64>(earlier), load<u64>(from, 1), mask));
    store<u64>(to, load<u64>(earlier, 8), 8);
    to += size;
    from = from + (first >> 2) + 3 + (copy & 3);
  } while (to < stop);
  nextElement = from;
  return to;
}

/** For 64-bit numbers that may also have no new bytes, or come several times over. */
export function takeRuns(from: usize, to: usize, stop: usize, target: usize): usize {
  do {
    const first: u32 = load<u8>(from);
    const isBare = first & 0xf3;
    const fresh = select<u32>(0, (first >> 2) + 1, isBare);
    const at = select<usize>(from, from + 2 + (first >> 2), isBare);
    const tag: u32 = load<u8>(at);
    const size = fresh + sizeOf(tag);
    const distance = distanceOf(tag, load<u32>(at, 1));
    const earlier = to - distance;
    const misfits = (size & 7) | (min(size, distance) ^ 8);
    if (i32(-misfits | (LONGEST_COPY - size) | ((tag & 3) - 1) | (earlier - target)) < 0) break;
    const mask = load<u64>(8 * fresh, LOW_BYTES);
    const words = i64x2.splat(blend(load<u64>(earlier), load<u64>(from, 1), mask));
    v128.store(to, words);
    v128.store(to, words, 16);
    v128.store(to, words, 32);
    v128.store(to, words, 48);
    to += size;
    from = at + 1 + (tag & 3);
  } while (to < stop);
  nextElement = from;
  return to;
}

/** Treats a literal as a copy from the input, so that no branch depends on which comes next. */
export function takeElements(from: usize, to: usize, stop: usize, target: usize): usize {
  do {
    const tag: u32 = load<u8>(from);
    const size = sizeOf(tag);
    const distance = distanceOf(tag, load<u32>(from, 1));
    const earlier = to - distance;
    const kind = tag & 3;
    if (i32((distance - size) | (earlier - target)) >= 0) {
      const bytes = select<usize>(earlier, from + 1, kind);
      v128.store(to, v128.load(bytes));
      if (size > 16) {
        v128.store(to, v128.load(bytes, 16), 16);
        v128.store(to, v128.load(bytes, 32), 32);
        v128.store(to, v128.load(bytes, 48), 48);
      }
    } else if (i32((LONGEST_COPY - size) | (earlier - target) | (distance - 1)) < 0) {
      break;
    } else repeatEarlier(to, distance, size);
    to += size;
    from = select<usize>(from + 1 + kind, from + 2 + (tag >> 2), kind);
  } while (to < stop);
  nextElement = from;
  return to;
}
