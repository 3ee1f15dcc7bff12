import { isUtf8 } from './native.js';

/** The length of the UTF-8 sequence of two or more bytes that starts here, or 0. */
function sequenceAt(bytes: Uint8Array, at: number): number {
  const length = bytes[at] >= 0xf0 ? 4 : bytes[at] >= 0xe0 ? 3 : 2;
  const isLikely = bytes[at] >= 0xc2 && (bytes[at + 1] & 0xc0) === 0x80;
  return isLikely && isUtf8(bytes.subarray(at, at + length)) ? length : 0;
}

// Western text has a few letters beyond ASCII in a word. Other scripts have whole words of them.
const LONG_RUN = 3;
const MOST_SHARE_IN_LONG_RUNS = 0.4;
// Now and then, two Western characters happen to form a UTF-8 sequence.
const STRAYS_PER_ACCIDENT = 20;
const UNUSED_IN_WESTERN = [0x81, 0x8d, 0x8f, 0x90, 0x9d];

// É, ß, à and é. Before a closing quote or a no-break space, they do so all the time.
const LAST_LETTERS = [0xc9, 0xdf, 0xe0, 0xe9];

interface Appraisal {
  /** The first byte that is not UTF-8. */
  readonly firstStray: number;
  readonly isMostlyUtf8: boolean;
  readonly isWestern: boolean;
}

/** One letter would not do, since that may be the second byte of an East Asian character. */
function followsLetters(bytes: Uint8Array, at: number): boolean {
  const isLetter = (byte: number): boolean => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
  return isLetter(bytes[at - 1]) && isLetter(bytes[at - 2]);
}

/** What the bytes beyond ASCII say about an encoding that nobody has named. */
export function appraise(bytes: Uint8Array): Appraisal {
  let [firstStray, strays, sequences, sequenceEnd] = [-1, 0, 0, 0];
  let [high, run, inLongRuns, hasUnused] = [0, 0, 0, false];
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] < 0x80) {
      run = 0;
      continue;
    }
    high++;
    const isInWord = followsLetters(bytes, at);
    if (!isInWord && ++run >= LONG_RUN) inLongRuns += run === LONG_RUN ? run : 1;
    hasUnused ||= UNUSED_IN_WESTERN.includes(bytes[at]);
    if (at < sequenceEnd) continue;
    sequenceEnd = at + sequenceAt(bytes, at);
    if (sequenceEnd === at && strays++ === 0) firstStray = at;
    if (sequenceEnd > at && !(isInWord && LAST_LETTERS.includes(bytes[at]))) sequences++;
  }
  return {
    firstStray,
    isMostlyUtf8: sequences >= strays,
    isWestern:
      sequences * STRAYS_PER_ACCIDENT <= strays &&
      !hasUnused &&
      inLongRuns <= MOST_SHARE_IN_LONG_RUNS * high,
  };
}
