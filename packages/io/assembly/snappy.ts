import { nextElement, takeElements, takeRuns, takeWords } from './snappy-loops';
import { distanceOf, FARTHEST_COPY, LITERAL, LONGEST_TAGGED_LITERAL, sizeOf } from './snappy-tags';
import { afterVarint, readVarint } from './varint';

// No usual element takes more input for each byte of its output.
const MOST_INPUT_RATIO: usize = 3;
// A literal this near the end may be the last element, and what follows it no copy at all.
const PAIR_MARGIN: usize = 8;
const WORTHWHILE_BYTES: usize = 48;
const LONGEST_TURN: usize = 16 << 10;

let from: usize = 0;
let to: usize = 0;

/** Takes one element of any form. False if it is unsound. */
function takeAny(sourceEnd: usize, target: usize, targetEnd: usize): bool {
  const tag: u32 = load<u8>(from++);
  const after = load<u32>(from);
  const kind = tag & 3;
  let size: usize = kind == 1 ? sizeOf(tag) : (tag >> 2) + 1;
  if (kind == LITERAL) {
    if (size > LONGEST_TAGGED_LITERAL) {
      const sizeBytes = size - LONGEST_TAGGED_LITERAL;
      size = (after & (u32.MAX_VALUE >> u32(32 - 8 * sizeBytes))) + 1;
      from += sizeBytes;
    }
    if (size == 0 || from > sourceEnd || size > sourceEnd - from || size > targetEnd - to)
      return false;
    memory.copy(to, from, size);
    from += size;
  } else {
    const distance: usize = kind == FARTHEST_COPY ? after : distanceOf(tag, after);
    if (distance - 1 >= to - target) return false;
    if (distance >= size) memory.copy(to, to - distance, size);
    else for (let at = to; at < to + size; at++) store<u8>(at, load<u8>(at - distance));
    from += kind == FARTHEST_COPY ? 4 : kind;
  }
  to += size;
  return true;
}

/** An element that starts below this in the target starts within both the source and the target. */
function safeStop(sourceEnd: usize, targetEnd: usize): usize {
  if (from >= sourceEnd) return to;
  return min(targetEnd, to + (sourceEnd - from + MOST_INPUT_RATIO - 1) / MOST_INPUT_RATIO);
}

function moveTo(end: usize): void {
  from = nextElement;
  to = end;
}

/** How many bytes a loop may take, after quicker ones have taken `gained`. */
function nextTurn(lastTurn: usize, gained: usize): usize {
  return gained >= WORTHWHILE_BYTES ? 1 : min(2 * lastTurn + 1, LONGEST_TURN);
}

/** Decompresses a raw Snappy block. False unless it is sound and fills the target exactly. */
export function unsnappy(source: usize, sourceSize: usize, target: usize, targetSize: usize): bool {
  const sourceEnd = source + sourceSize;
  const targetEnd = target + targetSize;
  if (readVarint(source, sourceEnd) != u64(targetSize)) return false;
  from = afterVarint;
  to = target;

  // Each loop that does not get far has the next, more general one go on for longer.
  let runBytes: usize = 0;
  let elementBytes: usize = 0;
  for (
    let stop = safeStop(sourceEnd, targetEnd);
    to < stop;
    stop = safeStop(sourceEnd, targetEnd)
  ) {
    const start = to;
    const pairsStop = stop - PAIR_MARGIN;
    if (to < pairsStop) moveTo(takeWords(from, to, pairsStop, target));
    if (to < pairsStop) {
      runBytes = nextTurn(runBytes, to - start);
      const runsStop = min(pairsStop, to + runBytes);
      moveTo(takeRuns(from, to, runsStop, target));
      if (to >= runsStop) continue;
    }
    if (to >= stop) continue;
    elementBytes = nextTurn(elementBytes, to - start);
    const elementsStop = min(stop, to + elementBytes);
    moveTo(takeElements(from, to, elementsStop, target));
    if (to < elementsStop) {
      if (!takeAny(sourceEnd, target, targetEnd)) return false;
    } else if (to < stop && (load<u8>(from) & 3) != LITERAL) {
      // The loops for pairs cannot start in the middle of one.
      moveTo(takeElements(from, to, to + 1, target));
    }
  }
  return from == sourceEnd && to == targetEnd;
}
