import { HEAP_BYTES, isInScratch, type Column } from '@ballpark/core';
import { NOTHING, plus, sizeOfValues, type Size } from './size.js';

/** Something that keeps memory in private. Counting it must not take longer as it grows. */
export interface Holder {
  countInto(tally: Tally): void;
}

/** The sum of some tallies, and the buffers and arrays that they may share. */
export class Ledger implements Size {
  bytes = 0;
  heapBytes = 0;
  readonly shared = new WeakMap<object, Tally>();
}

const OBJECT_BYTES = 80;
const MAP_BYTES = 200;
// A typed array and its buffer.
const ARRAY_BYTES = 2 * HEAP_BYTES.view;
// Up to this, asking an array for its buffer would make the engine allocate one.
const MOST_INLINE_BYTES = 64;
// Smaller buffers count each time that they are met, since millions of entries would slow the ledger.
const LEAST_SHARED_BYTES = 4096;

function valuesOnHeap(data: object): readonly unknown[] | undefined {
  const column = data as Column;
  const mayHave = column.kind === 'nested' || column.kind === 'bigint';
  return mayHave && Array.isArray(column.values) ? column.values : undefined;
}

/**
 * Memory that is in a ledger until it is released. What several tallies share is there once, until the
 * last of them is. A tally keeps none of that memory alive.
 */
export class Tally {
  #bytes = 0;
  #heapBytes = 0;
  #parts: Set<Tally> | undefined;
  #holders = 1;
  /** For a log: how many of its items are counted. */
  #counted = 0;

  constructor(private readonly ledger: Ledger) {}

  /** Takes holders, and plain data such as batches, columns and typed arrays. */
  add(...all: readonly unknown[]): void {
    for (const data of all) this.#addOne(data);
  }

  /** Takes an array that only grows. Each item is looked at once, however often the array is added. */
  addLog(log: readonly unknown[]): void {
    const part = this.#partFor(log);
    while (part.#counted < log.length) part.#addOne(log[part.#counted++]);
  }

  addSize({ bytes, heapBytes }: Size): void {
    this.#grow(bytes, heapBytes);
  }

  release(): void {
    if (--this.#holders > 0) return;
    this.#grow(-this.#bytes, -this.#heapBytes);
    this.#parts?.forEach((part) => part.release());
    this.#parts = undefined;
  }

  /** With those of its parts that are not among `seen`. It looks at them all, so it is for errors. */
  size(seen: Set<Tally>): Size {
    if (seen.has(this)) return NOTHING;
    seen.add(this);
    const own: Size = { bytes: this.#bytes, heapBytes: this.#heapBytes };
    return [...(this.#parts ?? [])].reduce((sum, part) => plus(sum, part.size(seen)), own);
  }

  #addOne(data: unknown): void {
    if (typeof data !== 'object' || data === null) return;
    if (ArrayBuffer.isView(data)) return this.#addArray(data);
    if ('countInto' in data) return (data as Holder).countInto(this);
    const values = valuesOnHeap(data);
    if (values) {
      const part = this.#partFor(values);
      if (part.#bytes === 0) part.addSize(sizeOfValues(values));
      return this.#addOne((data as { valid?: Uint8Array }).valid);
    }
    // Not by `instanceof`, since a batch from a thread may be of another realm.
    const isMap = Symbol.iterator in data && !Array.isArray(data);
    const overhead = isMap ? MAP_BYTES : OBJECT_BYTES;
    this.#grow(overhead, overhead);
    for (const member of isMap ? (data as Map<unknown, unknown>).values() : Object.values(data))
      this.#addOne(member);
  }

  #addArray(array: ArrayBufferView): void {
    this.#grow(ARRAY_BYTES, ARRAY_BYTES);
    if ((array.byteLength <= MOST_INLINE_BYTES && array.byteOffset === 0) || isInScratch(array))
      return;
    const { buffer } = array;
    if (buffer.byteLength < LEAST_SHARED_BYTES) return this.#grow(array.byteLength, 0);
    const part = this.#partFor(buffer);
    if (part.#bytes === 0) part.#grow(buffer.byteLength, 0);
  }

  #partFor(shared: object): Tally {
    const parts = (this.#parts ??= new Set());
    let part = this.ledger.shared.get(shared);
    if (!part || part.#holders === 0)
      this.ledger.shared.set(shared, (part = new Tally(this.ledger)));
    else if (!parts.has(part)) part.#holders++;
    parts.add(part);
    return part;
  }

  #grow(bytes: number, heapBytes: number): void {
    this.#bytes += bytes;
    this.#heapBytes += heapBytes;
    this.ledger.bytes += bytes;
    this.ledger.heapBytes += heapBytes;
  }
}

/** The size of plain data, whoever else holds it. */
export function sizeOf(data: unknown): Size {
  const ledger = new Ledger();
  new Tally(ledger).add(data);
  return plus(NOTHING, ledger);
}
