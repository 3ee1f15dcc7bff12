// Tables of finite state entropy. A state stands for a range of values, and for a range of next states.

import { bitsAt, log2, lowBits } from './bits';

export const STATE_BYTES: u32 = 16;
// The fields of a state. The next ones are given by an address, which is in the first 64 kB.
export const FIRST_NEXT: usize = 0;
export const NEXT_BITS: usize = 2;
export const VALUE_BITS: usize = 3;
export const FIRST_VALUE: usize = 4;
export const NEXT_MASK: usize = 8;
export const VALUE_MASK: usize = 12;

/** A symbol that is rarer than one state in the table. */
const RARE: i32 = -1;
const MOST_SYMBOLS: i32 = 64;

/** How many states each symbol has. */
const COUNTS = memory.data(2 * MOST_SYMBOLS, 16);
const FIRST_VALUES = memory.data(4 * MOST_SYMBOLS, 16);
const SYMBOLS = memory.data(512, 16);
let symbolCount: u32 = 0;

/** The table for the counts that were last set has two to the power of this many states. */
export let accuracy: u32 = 0;

export function setCounts(counts: usize, length: u32, ofAccuracy: u32): void {
  for (let i: u32 = 0; i < length; i++) store<i16>(COUNTS + 2 * i, load<i8>(counts + i));
  symbolCount = length;
  accuracy = ofAccuracy;
}

export function setOnlySymbol(symbol: u32): void {
  for (let i: u32 = 0; i <= symbol; i++) store<i16>(COUNTS + 2 * i, i16(i == symbol));
  symbolCount = symbol + 1;
  accuracy = 0;
}

/** Gives where their description ends, or 0 if it is unsound. */
export function readCounts(from: usize, end: usize, mostSymbols: u32, mostAccuracy: u32): usize {
  accuracy = (load<u8>(from) & 15) + 5;
  if (from >= end || accuracy > mostAccuracy) return 0;
  let place: i32 = 4;
  symbolCount = 0;
  for (let left: i32 = 1 << accuracy; left > 0;) {
    if (symbolCount >= mostSymbols || from + (place >> 3) >= end) return 0;
    // No count exceeds what is left, and the codes that this spares make the lowest a bit shorter.
    const width = log2(left + 1) + 1;
    const spare: i32 = (1 << width) - 2 - left;
    const short: i32 = lowBits(bitsAt(from, place), width - 1);
    const long: i32 = lowBits(bitsAt(from, place), width);
    const count = (short < spare || long == short ? short : long - spare) - 1;
    place += short < spare ? width - 1 : width;
    store<i16>(COUNTS + 2 * symbolCount++, count);
    left -= abs(count);
    for (let zeros: u32 = 3; count == 0 && zeros == 3; place += 2) {
      zeros = lowBits(bitsAt(from, place), 2);
      if (symbolCount + zeros > mostSymbols) return 0;
      for (let i: u32 = 0; i < zeros; i++) store<i16>(COUNTS + 2 * symbolCount++, 0);
    }
  }
  const after = from + ((place + 7) >> 3);
  return after > end ? 0 : after;
}

function spreadSymbols(size: u32): void {
  let firstRare = size;
  for (let symbol: u32 = 0; symbol < symbolCount; symbol++)
    if (load<i16>(COUNTS + 2 * symbol) == RARE) store<u8>(SYMBOLS + --firstRare, symbol);
  const step = (size >> 1) + (size >> 3) + 3;
  for (let symbol: u32 = 0, state: u32 = 0; symbol < symbolCount; symbol++) {
    for (let left: i32 = load<i16>(COUNTS + 2 * symbol); left > 0; left--) {
      store<u8>(SYMBOLS + state, symbol);
      do state = (state + step) & (size - 1);
      while (state >= firstRare);
    }
  }
}

/** From the counts. The symbols' ranges of values lie end to end, and `valueBits` has their widths. */
export function buildStates(table: usize, firstValue: u32, valueBits: usize): void {
  const size: u32 = 1 << accuracy;
  spreadSymbols(size);
  for (let symbol: u32 = 0, value = firstValue; symbol < symbolCount; symbol++) {
    store<u32>(FIRST_VALUES + 4 * symbol, value);
    const width: u32 = load<u8>(valueBits + symbol);
    value += 1 << width;
    if (load<i16>(COUNTS + 2 * symbol) == RARE) store<i16>(COUNTS + 2 * symbol, 1);
  }
  for (let state: u32 = 0; state < size; state++) {
    const symbol: u32 = load<u8>(SYMBOLS + state);
    const rank: u32 = load<i16>(COUNTS + 2 * symbol);
    store<i16>(COUNTS + 2 * symbol, rank + 1);
    const nextBits = accuracy - log2(rank);
    const width: u32 = load<u8>(valueBits + symbol);
    const entry = table + STATE_BYTES * state;
    store<u16>(entry, table + STATE_BYTES * ((rank << nextBits) - size), FIRST_NEXT);
    store<u8>(entry, nextBits, NEXT_BITS);
    store<u8>(entry, width, VALUE_BITS);
    store<u32>(entry, load<u32>(FIRST_VALUES + 4 * symbol), FIRST_VALUE);
    store<u32>(entry, (1 << nextBits) - 1, NEXT_MASK);
    store<u32>(entry, (1 << width) - 1, VALUE_MASK);
  }
}
