// A sequence is some literals and then a match, and each of its three numbers has a table of states.

import { accuracy, buildStates, readCounts, setCounts, setOnlySymbol, STATE_BYTES } from './states';

const PREDEFINED: u32 = 0;
const ONE_SYMBOL: u32 = 1;
const AS_BEFORE: u32 = 3;

export const LITERAL_STATES = memory.data(STATE_BYTES << 9, 16);
export const MATCH_STATES = memory.data(STATE_BYTES << 9, 16);
export const OFFSET_STATES = memory.data(STATE_BYTES << 8, 16);

// The widths of the symbols' values, and their counts where a block states none (RFC 8878, 3.1.1.3.2).
const LITERAL_WIDTHS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12,
  13, 14, 15, 16,
]);
const LITERAL_COUNTS = memory.data<i8>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1,
  -1, -1, -1, -1,
]);
const MATCH_WIDTHS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1,
  1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const MATCH_COUNTS = memory.data<i8>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);
const OFFSET_WIDTHS = memory.data<u8>([
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26,
  27, 28, 29, 30, 31,
]);
const OFFSET_COUNTS = memory.data<i8>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);

export let literalAccuracy: i32 = -1;
export let offsetAccuracy: i32 = -1;
export let matchAccuracy: i32 = -1;
/** Where the descriptions of the tables end. */
export let afterTables: usize = 0;

export function forgetTables(): void {
  literalAccuracy = offsetAccuracy = matchAccuracy = -1;
}

/** For a mode that has bytes of its own. False if they are unsound. */
function readStatedCounts(mode: u32, end: usize, symbols: u32, mostAccuracy: u32): bool {
  if (mode != ONE_SYMBOL) {
    afterTables = readCounts(afterTables, end, symbols, mostAccuracy);
    return afterTables != 0;
  }
  const symbol: u32 = load<u8>(afterTables++);
  if (afterTables > end || symbol >= symbols) return false;
  setOnlySymbol(symbol);
  return true;
}

/** False on damage, or if a block refers to a table that its frame has not had. */
export function readTables(from: usize, end: usize): bool {
  const modes: u32 = load<u8>(from);
  afterTables = from + 1;
  if (from >= end || (modes & 3) != 0) return false;

  let mode = modes >> 6;
  if (mode != AS_BEFORE) {
    if (mode == PREDEFINED) setCounts(LITERAL_COUNTS, 36, 6);
    else if (!readStatedCounts(mode, end, 36, 9)) return false;
    buildStates(LITERAL_STATES, 0, LITERAL_WIDTHS);
    literalAccuracy = accuracy;
  }
  mode = (modes >> 4) & 3;
  if (mode != AS_BEFORE) {
    if (mode == PREDEFINED) setCounts(OFFSET_COUNTS, 29, 5);
    else if (!readStatedCounts(mode, end, 32, 8)) return false;
    buildStates(OFFSET_STATES, 1, OFFSET_WIDTHS);
    offsetAccuracy = accuracy;
  }
  mode = (modes >> 2) & 3;
  if (mode != AS_BEFORE) {
    if (mode == PREDEFINED) setCounts(MATCH_COUNTS, 53, 6);
    else if (!readStatedCounts(mode, end, 53, 9)) return false;
    buildStates(MATCH_STATES, 3, MATCH_WIDTHS);
    matchAccuracy = accuracy;
  }
  return (literalAccuracy | offsetAccuracy | matchAccuracy) >= 0;
}
