import { claim } from './claims.js';

const WASM_PAGE_BYTES = 1 << 16;
// Untouched pages cost nothing, so the sizes only bound what a thread keeps between tasks.
const SCRATCH_BYTES = 128 << 20;
const FETCH_BYTES = 64 << 20;
/** The start of scratch memory is never handed out: it is for WebAssembly's own use. */
export const RESERVED_BYTES = 32 << 20;
const ALIGNMENT = 64;

export interface ArrayType<Values> {
  new (length: number): Values;
  new (buffer: ArrayBuffer, offset: number, length: number): Values;
  readonly BYTES_PER_ELEMENT: number;
}

/** An array of zeros outside scratch memory, which is claimed before it is made. */
export function newArray<Values>(Type: ArrayType<Values>, length: number): Values {
  claim(length * Type.BYTES_PER_ELEMENT);
  return new Type(length);
}

/**
 * Memory that is handed out in order and then reused as a whole. A fresh typed array costs a page
 * fault for every 4 kB, which is more than most kernels spend on those bytes.
 */
export class Arena {
  used: number;

  constructor(
    readonly buffer: ArrayBuffer,
    start = 0,
    private readonly end = buffer.byteLength,
  ) {
    this.used = start;
  }

  /** Once the arena is full, arrays come from the heap. A vector's store may overrun the newest. */
  allocate<Values>(Type: ArrayType<Values>, length: number): Values {
    const size = Math.ceil((length * Type.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
    if (this.used + size + ALIGNMENT > this.end) return newArray(Type, length);
    this.used += size;
    return new Type(this.buffer, this.used - size, length);
  }
}

let memory: WebAssembly.Memory | undefined;
let scratch: Arena | undefined;
let isServing = false;

/**
 * This thread's scratch memory, which WebAssembly can write columns straight into. It never grows,
 * since that would detach every array in it.
 */
export function scratchMemory(): WebAssembly.Memory {
  const pages = (RESERVED_BYTES + FETCH_BYTES + SCRATCH_BYTES) / WASM_PAGE_BYTES;
  return (memory ??= new WebAssembly.Memory({ initial: pages, maximum: pages }));
}

function scratchArena(): Arena {
  return (scratch ??= new Arena(scratchMemory().buffer, RESERVED_BYTES + FETCH_BYTES));
}

export function scratchBuffer(): ArrayBuffer {
  return scratchArena().buffer;
}

/** The offset is looked at first, since asking a small array for its buffer makes the engine allocate one. */
export function isInScratch(array: ArrayBufferView): boolean {
  return array.byteOffset >= RESERVED_BYTES && array.buffer === scratchBuffer();
}

let isFetchAreaLent = false;

/**
 * Lends a task an arena for the bytes that it fetches, where WebAssembly can read them in place.
 * Tasks that overlap it get the heap. It must have finished all of its reads by the time it settles.
 */
export async function withFetchArena<Result>(
  task: (arena: Arena) => Promise<Result>,
): Promise<Result> {
  if (isFetchAreaLent) return task(new Arena(new ArrayBuffer(0)));
  isFetchAreaLent = true;
  try {
    return await task(new Arena(scratchBuffer(), RESERVED_BYTES, RESERVED_BYTES + FETCH_BYTES));
  } finally {
    isFetchAreaLent = false;
  }
}

function serving<Result>(isWanted: boolean, work: () => Result): Result {
  const outer = isServing;
  isServing = isWanted;
  try {
    return work();
  } finally {
    isServing = outer;
  }
}

/** Runs `work` with `allocate` drawing on scratch memory. Its result must be copied out of that. */
export function withScratch<Result>(work: () => Result): Result {
  const arena = scratchArena();
  const { used } = arena;
  try {
    return serving(true, work);
  } finally {
    arena.used = used;
  }
}

/** Runs `work` with `allocate` drawing on the heap, for arrays that outlive the task. */
export function onHeap<Result>(work: () => Result): Result {
  return serving(false, work);
}

/** An array with arbitrary contents: in scratch memory during a task, and otherwise on the heap. */
export function allocate<Values>(Type: ArrayType<Values>, length: number): Values {
  return isServing && scratch ? scratch.allocate(Type, length) : newArray(Type, length);
}

const ARRAY_TYPES = { Uint8Array, Int32Array, Float64Array, BigInt64Array };

export type StoredArray = Uint8Array | Int32Array | Float64Array | BigInt64Array;

/** By name, because an array from another realm has another constructor. */
export function allocateLike<Values extends StoredArray>(values: Values, length: number): Values {
  return allocate(ARRAY_TYPES[values[Symbol.toStringTag]] as unknown as ArrayType<Values>, length);
}

/** The same values in scratch memory, if they lie there or a task has room for a copy. */
export function inScratch<Values extends Uint8Array | Int32Array>(values: Values): Values {
  if (!isServing || isInScratch(values)) return values;
  const copy = allocateLike(values, values.length);
  copy.set(values);
  return copy;
}
