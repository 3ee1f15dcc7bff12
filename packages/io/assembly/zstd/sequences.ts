// Sequences are decoded and then carried out in batches, since one loop for both has too many variables.

import { bitsAt, bitsIn, lowBits } from './bits';
import {
  literalAccuracy,
  LITERAL_STATES,
  matchAccuracy,
  MATCH_STATES,
  offsetAccuracy,
  OFFSET_STATES,
} from './sequence-tables';
import {
  FIRST_NEXT,
  FIRST_VALUE,
  NEXT_BITS,
  NEXT_MASK,
  STATE_BYTES,
  VALUE_BITS,
  VALUE_MASK,
} from './states';

export const BATCH_LENGTH: u32 = 256;
/** A sequence in a batch is its literals' length, its match's length and its coded offset. */
export const SEQUENCE_BYTES: u32 = 12;
const BATCH = memory.data(BATCH_LENGTH * SEQUENCE_BYTES, 16);
/** A batch of any length ends here. */
export const BATCH_END = BATCH + BATCH_LENGTH * SEQUENCE_BYTES;

const BITS_PER_LOAD: u32 = 57;

let bitsLeft: i32 = 0;
// In memory, since V8 would put off computing a variable, and run out of registers meanwhile.
const LITERAL_STATE = memory.data(4, 4);
const OFFSET_STATE = memory.data(4, 4);
const MATCH_STATE = memory.data(4, 4);
/** Its first byte has the bits of the latest next states, which the last sequence does not have. */
const LAST_WIDTHS = memory.data(4, 4);

function firstState(stream: usize, table: usize, accuracy: i32): usize {
  bitsLeft -= accuracy;
  return table + STATE_BYTES * lowBits(bitsAt(stream, bitsLeft), accuracy);
}

export function startSequences(stream: usize, end: usize): void {
  bitsLeft = bitsIn(stream, i32(end - stream));
  store<u32>(LAST_WIDTHS, 0);
  store<u32>(LITERAL_STATE, firstState(stream, LITERAL_STATES, literalAccuracy));
  store<u32>(OFFSET_STATE, firstState(stream, OFFSET_STATES, offsetAccuracy));
  store<u32>(MATCH_STATE, firstState(stream, MATCH_STATES, matchAccuracy));
}

/** Negative once the sequences have taken more bits than there are. */
export function unusedBits(): i32 {
  return bitsLeft + load<u8>(LAST_WIDTHS);
}

function valueOf(state: usize, bits: u64): u32 {
  return load<u32>(state, FIRST_VALUE) + (u32(bits) & load<u32>(state, VALUE_MASK));
}

function nextOf(state: usize, bits: u64): usize {
  return load<u16>(state, FIRST_NEXT) + STATE_BYTES * (u32(bits) & load<u32>(state, NEXT_MASK));
}

export function decodeBatch(stream: usize, count: u32): void {
  // A place in the whole memory spares the loop a variable.
  let place = 8 * i64(stream) + bitsLeft;
  let at = BATCH + SEQUENCE_BYTES * (BATCH_LENGTH - count);
  do {
    const literal = load<usize>(LITERAL_STATE);
    const offset = load<usize>(OFFSET_STATE);
    const match = load<usize>(MATCH_STATE);
    // From the bottom lie the next states of the offset, the match and the literals, and then their
    // values the other way round.
    const widths =
      load<u16>(literal, NEXT_BITS) +
      u32(load<u16>(match, NEXT_BITS)) +
      load<u16>(offset, NEXT_BITS);
    store<u32>(LAST_WIDTHS, widths);
    const total = (widths & 0xff) + (widths >> 8);
    place -= total;
    let bits = load<u64>(usize(place >> 3)) >> (place & 7);
    store<u32>(OFFSET_STATE, nextOf(offset, bits));
    bits >>= load<u8>(offset, NEXT_BITS);
    store<u32>(MATCH_STATE, nextOf(match, bits));
    bits >>= load<u8>(match, NEXT_BITS);
    store<u32>(LITERAL_STATE, nextOf(literal, bits));
    bits >>= load<u8>(literal, NEXT_BITS);
    store<u32>(at, valueOf(literal, bits));
    bits >>= load<u8>(literal, VALUE_BITS);
    if (total > BITS_PER_LOAD) {
      const upper = place + load<u8>(LAST_WIDTHS) + load<u8>(literal, VALUE_BITS);
      bits = load<u64>(usize(upper >> 3)) >> (upper & 7);
    }
    store<u32>(at, valueOf(match, bits), 4);
    store<u32>(at, valueOf(offset, bits >> load<u8>(match, VALUE_BITS)), 8);
    at += SEQUENCE_BYTES;
  } while (at < BATCH_END);
  bitsLeft = i32(place - 8 * i64(stream));
}
