import { ByteWriter, compareBytes } from '@ballpark/core';
import { mixWord, slotsFor, withRoom } from './hashing.js';

function hashBytes(data: Uint8Array, start: number, end: number): number {
  let hash = end - start;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    hash = mixWord(
      hash,
      data[at] | (data[at + 1] << 8) | (data[at + 2] << 16) | (data[at + 3] << 24),
    );
  }
  let tail = 0;
  for (; at < end; at++) tail = (tail << 8) | data[at];
  return mixWord(mixWord(hash, tail), 0);
}

/** Numbers distinct strings from 0, in the order in which they first come. */
export class BytesTable {
  readonly #texts = new ByteWriter();
  #offsets: Int32Array = new Int32Array(16);
  #slots: Int32Array = new Int32Array(32);
  #size = 0;

  idOf(data: Uint8Array, start: number, end: number): number {
    const hash = hashBytes(data, start, end);
    const slots = this.#slots;
    const offsets = this.#offsets;
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const id = slots[slot + 1] - 1;
      if (compareBytes(this.#texts.data, offsets[id], offsets[id + 1], data, start, end) === 0)
        return id;
    }
    slots[slot] = hash;
    slots[slot + 1] = ++this.#size;
    this.#texts.write(data, start, end);
    this.#offsets = withRoom(offsets, this.#size + 1);
    this.#offsets[this.#size] = this.#texts.length;
    this.#slots = slotsFor(slots, this.#size + 1);
    return this.#size - 1;
  }
}
