import { claim } from './claims.js';
import type { StoredArray } from './scratch.js';

type SharedArrayType = new (buffer: ArrayBufferLike) => StoredArray;

/**
 * A deep copy of plain data whose typed arrays are in shared memory, so that sending it to a thread
 * copies next to nothing. Where there is no shared memory, they are on the heap.
 */
export function inSharedMemory<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  if (ArrayBuffer.isView(value)) {
    claim(value.byteLength);
    const buffer = new (globalThis.SharedArrayBuffer ?? ArrayBuffer)(value.byteLength);
    new Uint8Array(buffer).set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return new (value.constructor as SharedArrayType)(buffer) as Value;
  }
  // Arrays hold names, types or nested values, none of which lie in scratch memory.
  if (Array.isArray(value)) return value;
  const copied = ([name, member]: [unknown, unknown]): [string, unknown] => [
    name as string,
    inSharedMemory(member),
  ];
  if (Symbol.iterator in value)
    return new Map([...(value as Iterable<[unknown, unknown]>)].map(copied)) as Value;
  return Object.fromEntries(Object.entries(value).map(copied)) as Value;
}
