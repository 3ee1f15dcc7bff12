import { HEAP_BYTES } from '@ballpark/core';

export interface Size {
  readonly bytes: number;
  /** The part of them that is on the JavaScript heap. */
  readonly heapBytes: number;
}

export const NOTHING: Size = { bytes: 0, heapBytes: 0 };

function heapSize(bytes: number): Size {
  return { bytes, heapBytes: bytes };
}

/** `size`, and `other` so many times. */
export function plus(size: Size, other: Size, times = 1): Size {
  return {
    bytes: size.bytes + times * other.bytes,
    heapBytes: size.heapBytes + times * other.heapBytes,
  };
}

export function sizeOfBigInts(count: number): Size {
  return heapSize(count * (HEAP_BYTES.slot + HEAP_BYTES.bigint));
}

const HEADER_BYTES = 40;
const NUMBER_BYTES = 16;
// A hash table has a link and a bucket for each entry, and is up to half empty.
const ENTRY_BYTES = 24;
// An array that was filled by `push` has up to 16 unused slots, and one that was copied has none.
const SPARE_SLOTS = 10;
const VALUES_SAMPLED = 256;
const MEMBERS_SAMPLED = 16;
const MOST_DEPTH = 8;

function sizeOfPrimitive(value: unknown): number {
  if (typeof value === 'bigint') return HEAP_BYTES.bigint;
  if (typeof value === 'string') return NUMBER_BYTES + value.length;
  return typeof value === 'number' && value !== (value | 0) ? NUMBER_BYTES : 0;
}

function firstOf(items: Iterable<unknown>): unknown[] {
  const first: unknown[] = [];
  for (const item of items) if (first.push(item) === MEMBERS_SAMPLED) break;
  return first;
}

function spreadOver(items: readonly unknown[], most: number): readonly unknown[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, i) => items[Math.floor((i * items.length) / most)]);
}

/** The size of an array of any JavaScript values, from a sample of them. */
export function sizeOfValues(values: readonly unknown[]): Size {
  const seen = new Set<object>();

  const sizeOfAll = (sample: readonly unknown[], count: number, depth: number): Size => {
    const sizes = sample.map((value) => sizeOfOne(value, depth));
    const largest = sizes.reduce((a, b) => (b.bytes > a.bytes ? b : a), NOTHING);
    const others = sizes.reduce((sum, size) => plus(sum, size), plus(NOTHING, largest, -1));
    // The largest stands only for itself: it may be an outlier, or hold what all of them share.
    const members = plus(largest, others, (count - 1) / Math.max(1, sample.length - 1));
    return plus(members, heapSize(HEADER_BYTES + count * HEAP_BYTES.slot));
  };

  const sizeOfOne = (value: unknown, depth: number): Size => {
    if (typeof value !== 'object' || value === null) return heapSize(sizeOfPrimitive(value));
    if (seen.has(value) || depth === MOST_DEPTH) return NOTHING;
    seen.add(value);
    if (ArrayBuffer.isView(value))
      return { bytes: HEAP_BYTES.view + value.byteLength, heapBytes: HEAP_BYTES.view };
    if (value instanceof Set || value instanceof Map) {
      const parts = value instanceof Map ? [value.keys(), value.values()] : [value];
      return parts
        .map((part) => sizeOfAll(firstOf(part), value.size, depth + 1))
        .reduce((sum, size) => plus(sum, size), heapSize(value.size * ENTRY_BYTES));
    }
    const members = Array.isArray(value) ? value : Object.values(value);
    const size = sizeOfAll(spreadOver(members, MEMBERS_SAMPLED), members.length, depth + 1);
    return members === value ? plus(size, heapSize(SPARE_SLOTS * HEAP_BYTES.slot)) : size;
  };

  return sizeOfAll(spreadOver(values, VALUES_SAMPLED), values.length, 0);
}
