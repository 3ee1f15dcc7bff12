// Functions that find a part of a span of UTF-8, so that it need not be copied.

import { countCharacters, findBytes, isContinuation, skipCharacters } from './text.js';

/** The offset after `count` characters, or before the last `-count` of them. */
export function offsetOf(data: Uint8Array, start: number, end: number, count: number): number {
  const skipped = count < 0 ? countCharacters(data, start, end) + count : count;
  return skipCharacters(data, start, end, skipped);
}

/** The offset of the first character that is not one of the unwanted. */
export function afterAny(
  data: Uint8Array,
  start: number,
  end: number,
  ...unwanted: [Uint8Array, number, number]
): number {
  let at = start;
  while (at < end) {
    const next = skipCharacters(data, at, end, 1);
    if (findBytes(...unwanted, data, at, next) < 0) break;
    at = next;
  }
  return at;
}

/** The offset after the last character that is not one of the unwanted. */
export function beforeAny(
  data: Uint8Array,
  start: number,
  end: number,
  ...unwanted: [Uint8Array, number, number]
): number {
  let kept = end;
  for (let at = end - 1; at >= start; at--) {
    if (isContinuation(data[at])) continue;
    if (findBytes(...unwanted, data, at, kept) < 0) break;
    kept = at;
  }
  return kept;
}

/** Finds a field among separated ones, and keeps its bounds until the next is asked for. */
export class FieldFinder {
  start = 0;
  end = 0;

  /** Fields count from 1, or from the end if `position` is negative. A missing one is empty. */
  find(
    data: Uint8Array,
    start: number,
    end: number,
    separator: Uint8Array,
    separatorStart: number,
    separatorEnd: number,
    position: number,
  ): void {
    const gap = separatorEnd - separatorStart;
    // An empty separator lies between any two characters.
    const endOf = (from: number): number => {
      if (gap > 0) return findBytes(data, from, end, separator, separatorStart, separatorEnd);
      const next = skipCharacters(data, from, end, 1);
      return next < end ? next : -1;
    };
    let before = position - 1;
    if (position < 0) {
      before = position + 1;
      for (let at = endOf(start); at >= 0; at = endOf(at + gap)) before++;
    }
    this.start = start;
    this.end = endOf(start);
    for (; before > 0 && this.end >= 0; before--) {
      this.start = this.end + gap;
      this.end = endOf(this.start);
    }
    if (before !== 0) this.end = this.start;
    else if (this.end < 0) this.end = end;
  }
}
