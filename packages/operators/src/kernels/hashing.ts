import { allocate } from '@ballpark/core';

/** For a given `hash`, no two words give the same result. */
export function mixWord(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

/** A copy of `values` with room for at least `length`, or `values` itself if it has the room. */
export function withRoom(values: Int32Array, length: number): Int32Array {
  if (length <= values.length) return values;
  const larger = allocate(Int32Array, Math.max(length, 2 * values.length));
  larger.set(values);
  return larger;
}

/**
 * An open-addressing table is pairs of a hash and an id plus one, so 0 marks a free slot. This gives
 * one that is at most half full with `count` entries: the same one, or its entries in a larger one.
 */
export function slotsFor(slots: Int32Array, count: number): Int32Array {
  if (4 * count <= slots.length) return slots;
  const larger = allocate(Int32Array, 2 ** Math.ceil(Math.log2(4 * count))).fill(0);
  const mask = larger.length - 2;
  for (let from = 0; from < slots.length; from += 2) {
    if (slots[from + 1] === 0) continue;
    let to = slots[from] & mask;
    while (larger[to + 1] !== 0) to = (to + 2) & mask;
    larger[to] = slots[from];
    larger[to + 1] = slots[from + 1];
  }
  return larger;
}
