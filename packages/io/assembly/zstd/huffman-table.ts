import { bitsAt, bitsIn, log2, lowBits } from './bits';
import {
  accuracy,
  buildStates,
  FIRST_NEXT,
  FIRST_VALUE,
  NEXT_BITS,
  readCounts,
  STATE_BYTES,
} from './states';

export const LONGEST_CODE: u32 = 11;
/** For each value of the next `LONGEST_CODE` bits, the symbol that they start with and its code's length. */
export const CODE_SYMBOLS = memory.data(1 << LONGEST_CODE, 16);
export const CODE_LENGTHS = memory.data(1 << LONGEST_CODE, 16);

const MOST_STATED_WEIGHTS: u32 = 255;
const MOST_WEIGHT_ACCURACY: u32 = 6;
const FIRST_DIRECT_HEADER: u32 = 128;

const WEIGHTS = memory.data(256, 16);
const WEIGHT_STATES = memory.data(STATE_BYTES << MOST_WEIGHT_ACCURACY, 16);
const NO_VALUE_BITS = memory.data(16, 16);
const WEIGHT_STARTS = memory.data(4 * 16, 16);

/** Two states take turns until the bits run out. Gives how many weights there are, or 0 on damage. */
function readCodedWeights(from: usize, end: usize): u32 {
  const stream = readCounts(from, end, LONGEST_CODE + 1, MOST_WEIGHT_ACCURACY);
  if (stream == 0) return 0;
  buildStates(WEIGHT_STATES, 0, NO_VALUE_BITS);
  let place = bitsIn(stream, i32(end - stream)) - 2 * i32(accuracy);
  if (place < 0) return 0;
  let state = WEIGHT_STATES + STATE_BYTES * lowBits(bitsAt(stream, place + accuracy), accuracy);
  let other = WEIGHT_STATES + STATE_BYTES * lowBits(bitsAt(stream, place), accuracy);
  for (let count: u32 = 0; count < MOST_STATED_WEIGHTS;) {
    store<u8>(WEIGHTS + count++, load<u32>(state, FIRST_VALUE));
    if (place < 0) return count;
    const width: u32 = load<u8>(state, NEXT_BITS);
    place -= width;
    const next = load<u16>(state, FIRST_NEXT) + STATE_BYTES * lowBits(bitsAt(stream, place), width);
    state = other;
    other = next;
  }
  return 0;
}

/** How many of the longest codes a code of this weight is worth. */
function shareOf(weight: u32): u32 {
  return (1 << weight) >> 1;
}

/** The last symbol's weight is whatever completes the code. */
function buildCodes(stated: u32): bool {
  for (let weight: u32 = 0; weight < 16; weight++) store<u32>(WEIGHT_STARTS + 4 * weight, 0);
  let total: u32 = 0;
  for (let i: u32 = 0; i < stated; i++) total += shareOf(load<u8>(WEIGHTS + i));
  if (total == 0) return false;
  const longest = log2(total) + 1;
  const missing = (u32(1) << longest) - total;
  if (longest > LONGEST_CODE || popcnt(missing) != 1) return false;
  store<u8>(WEIGHTS + stated, log2(missing) + 1);

  // Codes are in the order of their weights, and then of their symbols.
  const scale = LONGEST_CODE - longest;
  for (let symbol: u32 = 0; symbol <= stated; symbol++) {
    const weight: u32 = load<u8>(WEIGHTS + symbol);
    const next = WEIGHT_STARTS + 4 * (weight + 1);
    store<u32>(next, load<u32>(next) + (shareOf(weight) << scale));
  }
  for (let at = WEIGHT_STARTS; at < WEIGHT_STARTS + 4 * LONGEST_CODE; at += 4)
    store<u32>(at, load<u32>(at) + load<u32>(at, 4), 4);
  for (let symbol: u32 = 0; symbol <= stated; symbol++) {
    const weight: u32 = load<u8>(WEIGHTS + symbol);
    const start = load<u32>(WEIGHT_STARTS + 4 * weight);
    const end = start + (shareOf(weight) << scale);
    store<u32>(WEIGHT_STARTS + 4 * weight, end);
    for (let code = start; code < end; code++) {
      store<u8>(code, symbol, CODE_SYMBOLS);
      store<u8>(code, longest + 1 - weight, CODE_LENGTHS);
    }
  }
  return true;
}

/** Gives where the description of the codes ends, or 0 if it is unsound. */
export function readCodes(from: usize, end: usize): usize {
  const header: u32 = load<u8>(from++);
  const isDirect = header >= FIRST_DIRECT_HEADER;
  const directCount = header - FIRST_DIRECT_HEADER + 1;
  const after = from + (isDirect ? (directCount + 1) >> 1 : header);
  if (after > end) return 0;
  if (isDirect) {
    for (let i: u32 = 0; i < directCount; i++)
      store<u8>(WEIGHTS + i, (load<u8>(from + i / 2) >> (i & 1 ? 0 : 4)) & 15);
  }
  return buildCodes(isDirect ? directCount : readCodedWeights(from, after)) ? after : 0;
}
