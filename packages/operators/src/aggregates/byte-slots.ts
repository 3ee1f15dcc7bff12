import { bytesColumn, claim, compareBytes, type BytesColumn } from '@ballpark/core';
import type { Tally } from '../memory/tally.js';
import { extended } from './accumulator.js';

const LEAST_BYTES = 1024;

/** A replaceable text for each group, all in one buffer. An array for each would cost far more than its bytes. */
export class ByteSlots {
  #data = new Uint8Array(0);
  #used = 0;
  #starts = new Int32Array(0);
  #ends = new Int32Array(0);
  #isSet = new Uint8Array(0);

  reserve(slots: number): void {
    this.#starts = extended(this.#starts, slots);
    this.#ends = extended(this.#ends, slots);
    this.#isSet = extended(this.#isSet, slots);
  }

  has(slot: number): boolean {
    return this.#isSet[slot] === 1;
  }

  /** Negative if the slot's text comes first. */
  compare(slot: number, data: Uint8Array, start: number, end: number): number {
    return compareBytes(this.#data, this.#starts[slot], this.#ends[slot], data, start, end);
  }

  set(slot: number, data: Uint8Array, start: number, end: number): void {
    if (this.#used + end - start > this.#data.length) this.#compact(end - start);
    this.#append(slot, data, start, end);
    this.#isSet[slot] = 1;
  }

  /** Bytes are never overwritten, so the column can share them. */
  read(slots: number): BytesColumn {
    const valid = this.#isSet.slice(0, slots);
    return bytesColumn(
      this.#data.subarray(0, this.#used),
      this.#starts.slice(0, slots),
      this.#ends.slice(0, slots),
      valid.includes(0) ? valid : undefined,
    );
  }

  countInto(tally: Tally): void {
    tally.add(this.#data, this.#starts, this.#ends, this.#isSet);
  }

  #append(slot: number, data: Uint8Array, start: number, end: number): void {
    const target = this.#data;
    let at = (this.#starts[slot] = this.#used);
    for (let i = start; i < end; i++) target[at++] = data[i];
    this.#used = this.#ends[slot] = at;
  }

  /** Moves the current texts to a new buffer, with room for at least `more` bytes. */
  #compact(more: number): void {
    const [old, starts, ends] = [this.#data, this.#starts, this.#ends];
    let needed = more;
    for (let slot = 0; slot < starts.length; slot++) needed += ends[slot] - starts[slot];
    claim(2 * needed);
    this.#data = new Uint8Array(Math.max(LEAST_BYTES, starts.length, 2 * needed));
    this.#used = 0;
    for (let slot = 0; slot < starts.length; slot++)
      if (this.has(slot)) this.#append(slot, old, starts[slot], ends[slot]);
  }
}
