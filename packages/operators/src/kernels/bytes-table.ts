import {
  allocate,
  bytesColumn,
  ByteWriter,
  compareBytes,
  flatten,
  gather,
  type BytesColumn,
  type Column,
} from '@ballpark/core';
import type { Tally } from '../memory/tally.js';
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

/** The contents of a table, as plain data. */
export interface FrozenBytesTable {
  readonly texts: Uint8Array;
  readonly offsets: Int32Array;
  readonly slots: Int32Array;
}

/** What a frozen table gives for a string that it lacks. No other key has this word. */
const ABSENT = -2;

/** Numbers distinct strings from 0, in the order in which they first come. */
export class BytesTable {
  readonly #texts = new ByteWriter();
  readonly #isFrozen: boolean;
  #offsets: Int32Array;
  #slots: Int32Array;
  #size = 0;
  #idOfNull: number | undefined;

  constructor(frozen?: FrozenBytesTable) {
    this.#isFrozen = frozen !== undefined;
    this.#offsets = frozen?.offsets ?? new Int32Array(16);
    this.#slots = frozen?.slots ?? new Int32Array(32);
    if (frozen) this.#texts.data = frozen.texts;
  }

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
    if (this.#isFrozen) return ABSENT;
    slots[slot] = hash;
    slots[slot + 1] = this.#size + 1;
    this.#slots = slotsFor(slots, this.#size + 2);
    return this.#append(data, start, end);
  }

  /** The number of each row's text. Here null is a value, with a number of its own. */
  idsOf(column: Column): Int32Array {
    if (column.kind === 'dictionary' && column.entries.length <= column.length)
      return gather(this.idsOf(column.entries), column.codes);
    const { data, starts, ends, valid, length } = flatten(column) as BytesColumn;
    const ids = allocate(Int32Array, length);
    for (let i = 0; i < length; i++) {
      if (valid?.[i] === 0) ids[i] = this.#idOfNull ??= this.#append(data, 0, 0);
      else ids[i] = this.idOf(data, starts[i], ends[i]);
    }
    return ids;
  }

  /** The values by number. Later ones leave these alone. */
  entries(): BytesColumn {
    const { texts, offsets } = this.freeze();
    const idOfNull = this.#idOfNull;
    const valid =
      idOfNull === undefined
        ? undefined
        : new Uint8Array(this.#size).fill(1).fill(0, idOfNull, idOfNull + 1);
    return bytesColumn(texts, offsets.subarray(0, -1), offsets.subarray(1), valid);
  }

  countInto(tally: Tally): void {
    tally.add(this.#texts.data, this.#offsets, this.#slots);
  }

  #append(data: Uint8Array, start: number, end: number): number {
    this.#texts.write(data, start, end);
    this.#offsets = withRoom(this.#offsets, this.#size + 2);
    this.#offsets[this.#size + 1] = this.#texts.length;
    return this.#size++;
  }

  freeze(): FrozenBytesTable {
    const texts = this.#texts.data.subarray(0, this.#texts.length);
    return { texts, offsets: this.#offsets.subarray(0, this.#size + 1), slots: this.#slots };
  }
}
