import { allocate, type Column, type DataType } from '@ballpark/core';
import { mixWord, slotsFor, withRoom } from './hashing.js';
import { KeyEncoder } from './key-encoder.js';

export interface Grouping {
  /** The group of each row. */
  readonly groups: Int32Array;
  /** The first row of each group that is new, in the order of their numbers. */
  readonly firstRows: Int32Array;
}

// Room is made once for this many rows, so that the probe loop never has to grow anything.
const ROWS_PER_RESERVATION = 2048;

function hashRows(words: Int32Array, width: number, length: number): Int32Array {
  const hashes = allocate(Int32Array, length);
  for (let row = 0, at = 0; row < length; row++) {
    let hash = 0;
    for (let w = 0; w < width; w++) hash = mixWord(hash, words[at++]);
    hashes[row] = mixWord(hash, 0);
  }
  return hashes;
}

/** Numbers distinct keys from 0, in the order in which they first come, across any batches. */
export class KeyTable {
  size = 0;
  readonly #encoder: KeyEncoder;
  #slots: Int32Array = new Int32Array(0);
  #keys: Int32Array = new Int32Array(0);

  constructor(types: readonly DataType[]) {
    this.#encoder = new KeyEncoder(types);
  }

  insert(columns: readonly Column[], length: number): Grouping {
    const { width } = this.#encoder;
    const words = this.#encoder.encode(columns, length);
    const groups = hashRows(words, width, length);
    const firstRows = allocate(Int32Array, length);
    const known = this.size;
    for (let start = 0; start < length; start += ROWS_PER_RESERVATION) {
      const end = Math.min(length, start + ROWS_PER_RESERVATION);
      this.#slots = slotsFor(this.#slots, this.size + end - start);
      this.#keys = withRoom(this.#keys, (this.size + end - start) * width);
      this.#probe(words, groups, start, end, firstRows.subarray(this.size - known));
    }
    return { groups, firstRows: firstRows.subarray(0, this.size - known) };
  }

  /** Replaces the hashes of a range of rows by their groups. */
  #probe(
    words: Int32Array,
    hashes: Int32Array,
    start: number,
    end: number,
    firstRows: Int32Array,
  ): void {
    const slots = this.#slots;
    const keys = this.#keys;
    const width = this.#encoder.width;
    const mask = slots.length - 2;
    let size = this.size;
    let added = 0;
    for (let row = start; row < end; row++) {
      const hash = hashes[row];
      for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
        const id = slots[slot + 1] - 1;
        if (id < 0) {
          for (let w = 0; w < width; w++) keys[size * width + w] = words[row * width + w];
          slots[slot] = hash;
          slots[slot + 1] = size + 1;
          firstRows[added++] = row;
          hashes[row] = size++;
          break;
        }
        if (slots[slot] !== hash) continue;
        let w = 0;
        while (w < width && keys[id * width + w] === words[row * width + w]) w++;
        if (w < width) continue;
        hashes[row] = id;
        break;
      }
    }
    this.size = size;
  }
}
