import { repeatEarlier } from '../repeats';
import { forgetCodes, literals, literalsEnd, readLiterals } from './literals';
import { afterTables, forgetTables, readTables } from './sequence-tables';
import {
  BATCH_END,
  BATCH_LENGTH,
  decodeBatch,
  SEQUENCE_BYTES,
  startSequences,
  unusedBits,
} from './sequences';

/** Coded offsets up to this one refer to recent offsets. */
const RECENT_OFFSETS: u32 = 3;

const RECENT = memory.data(12, 4);
let nextLiteral: usize = 0;

export function startFrame(): void {
  store<u32>(RECENT, 1);
  store<u32>(RECENT, 4, 4);
  store<u32>(RECENT, 8, 8);
  forgetCodes();
  forgetTables();
}

/** For a coded offset that names one of the latest. */
function recentOffset(coded: u32, hasLiterals: bool): u32 {
  // Without literals the latest offset would have been part of the match before.
  const age = coded - u32(hasLiterals);
  const latest = load<u32>(RECENT);
  const second = load<u32>(RECENT, 4);
  const distance = load<u32>(4 * select<u32>(0, age, age == 3), RECENT) - u32(age == 3);
  store<u32>(RECENT, select<u32>(load<u32>(RECENT, 8), second, age < 2), 8);
  store<u32>(RECENT, select<u32>(latest, second, age), 4);
  return distance;
}

/** Gives the end of the output, or 0 if a sequence reaches beyond the literals or the frame. */
export function carryOutBatch(count: u32, to: usize, frame: usize, targetEnd: usize): usize {
  let from = nextLiteral;
  const fromEnd = literalsEnd;
  let at = BATCH_END - count * SEQUENCE_BYTES;
  do {
    const fresh = load<u32>(at);
    const coded = load<u32>(at, 8);
    let distance = coded - RECENT_OFFSETS;
    if (coded > RECENT_OFFSETS) {
      store<u32>(RECENT, load<u32>(RECENT, 4), 8);
      store<u32>(RECENT, load<u32>(RECENT), 4);
    } else distance = recentOffset(coded, fresh > 0);
    store<u32>(RECENT, distance);

    v128.store(to, v128.load(from));
    to += fresh;
    from += fresh;
    const size = load<u32>(at, 4);
    if (i32((fromEnd - from) | (targetEnd - to - size)) < 0) return 0;
    if (fresh > 16) {
      for (let left = i32(fresh) - 16; left > 0; left -= 16)
        v128.store(to - left, v128.load(from - left));
    }
    if (distance - 1 >= to - frame) return 0;
    if (i32((16 - size) | (distance - size)) >= 0) v128.store(to, v128.load(to - distance));
    else repeatEarlier(to, distance, size);
    to += size;
    at += SEQUENCE_BYTES;
  } while (at < BATCH_END);
  nextLiteral = from;
  return to;
}

/** Expands a compressed block at `to`. Gives the end of its output, or 0 if it is unsound. */
export function expandBlock(
  block: usize,
  end: usize,
  to: usize,
  frame: usize,
  targetEnd: usize,
  room: usize,
): usize {
  let from = readLiterals(block, end, room);
  if (from == 0) return 0;
  nextLiteral = literals;
  let left: u32 = load<u8>(from++);
  if (left == 255) {
    left = 0x7f00 + u32(load<u16>(from));
    from += 2;
  } else if (left >= 128) left = ((left - 128) << 8) + load<u8>(from++);

  if (left > 0) {
    if (!readTables(from, end)) return 0;
    startSequences(afterTables, end);
    while (left > 0) {
      if (unusedBits() < 0) return 0;
      const count = min(left, BATCH_LENGTH);
      decodeBatch(afterTables, count);
      to = carryOutBatch(count, to, frame, targetEnd);
      if (to == 0) return 0;
      left -= count;
    }
    if (unusedBits() != 0) return 0;
  } else if (from != end) return 0;

  const rest = literalsEnd - nextLiteral;
  if (rest > targetEnd - to) return 0;
  memory.copy(to, nextLiteral, rest);
  return to + rest;
}
