import type { NumberArray } from './column.js';

// Untouched pages cost nothing, so the size only bounds what a thread keeps between tasks.
const CAPACITY = 64 << 20;
const ALIGNMENT = 64;

export interface ArrayType<Values> {
  new (length: number): Values;
  new (buffer: ArrayBuffer, offset: number, length: number): Values;
  readonly BYTES_PER_ELEMENT: number;
}

/**
 * Memory that lives as long as one task and is then reused. Fresh typed arrays cost a page fault
 * for every 4 kB, which is more than most kernels spend on those bytes.
 */
export class Scratch {
  readonly #buffer = new ArrayBuffer(CAPACITY);
  #used = 0;

  allocate<Values>(Type: ArrayType<Values>, length: number): Values {
    const size = Math.ceil((length * Type.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
    if (this.#used + size > CAPACITY) return new Type(length);
    this.#used += size;
    return new Type(this.#buffer, this.#used - size, length);
  }

  /** Runs `work` with `allocate` drawing on this memory. */
  serve<Result>(work: () => Result): Result {
    return withCurrent(this, work);
  }

  reset(): void {
    this.#used = 0;
  }
}

let current: Scratch | undefined;
let idle: Scratch | undefined;

function withCurrent<Result>(scratch: Scratch | undefined, work: () => Result): Result {
  const outer = current;
  current = scratch;
  try {
    return work();
  } finally {
    current = outer;
  }
}

/** Lends scratch memory to a task. What the task returns must be copied out of it. */
export async function borrowScratch<Result>(
  task: (scratch: Scratch) => Promise<Result>,
): Promise<Result> {
  const scratch = idle ?? new Scratch();
  idle = undefined;
  // After a failure, reads may still be writing to it, so it is only reused after a success.
  const result = await task(scratch);
  scratch.reset();
  idle = scratch;
  return result;
}

/** Runs `work` with `allocate` drawing on the heap, for arrays that outlive the task. */
export function onHeap<Result>(work: () => Result): Result {
  return withCurrent(undefined, work);
}

/** An array with arbitrary contents, in the running task's scratch memory if there is one. */
export function allocate<Values>(Type: ArrayType<Values>, length: number): Values {
  return current ? current.allocate(Type, length) : new Type(length);
}

// By element size, because `instanceof` fails on arrays from another realm.
export function allocateLike(values: NumberArray, length: number): NumberArray {
  if (values.BYTES_PER_ELEMENT === 1) return allocate(Uint8Array, length);
  return values.BYTES_PER_ELEMENT === 4
    ? allocate(Int32Array, length)
    : allocate(Float64Array, length);
}
