import { allocate, compiling, RESERVED_BYTES, scratchMemory, type ArrayType } from '@ballpark/core';
import { BINARY } from './binary.generated.js';
import type { Decoders } from './decoders.js';

export type { Decoders };

/** Some bytes in the WebAssembly memory. */
export interface Region {
  readonly at: number;
  readonly size: number;
  /** It lies among the task's scratch arrays, so it outlasts the page's turn on the workbench. */
  readonly isLasting?: boolean | undefined;
}

let module: WebAssembly.Module | undefined;

const PAGE_BYTES = 1 << 16;
// The module's own tables lie in the first page.
const FIRST_FREE = PAGE_BYTES;
const MOST_BYTES = 2 ** 31 - PAGE_BYTES;

/** Thrown when a page is too large for a workbench. */
class NoRoom extends Error {
  constructor(readonly needed: number) {
    super();
  }
}

/** The decoders, with memory that is laid out anew for each page. */
export class Workbench {
  readonly decoders: Decoders;
  readonly #slack: number;
  readonly #instances = new Map<WebAssembly.Module, WebAssembly.Instance>();
  #used = FIRST_FREE;

  constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly capacity: number,
  ) {
    module ??= compiling(() => new WebAssembly.Module(BINARY));
    this.decoders = this.exportsOf<Decoders>(module);
    this.#slack = this.decoders.SLACK.value as number;
  }

  /** Of the module's instance that works in this memory. */
  exportsOf<Exports>(code: WebAssembly.Module): Exports {
    const instance =
      this.#instances.get(code) ?? new WebAssembly.Instance(code, { env: { memory: this.memory } });
    this.#instances.set(code, instance);
    return instance.exports as Exports;
  }

  clear(): this {
    this.#used = FIRST_FREE;
    return this;
  }

  /** If it `shouldLast`, the region is in scratch memory, provided that there is room. */
  reserve(size: number, shouldLast = false): Region {
    const lasting = shouldLast ? allocate(Uint8Array, size + this.#slack) : undefined;
    if (lasting?.buffer === this.memory.buffer)
      return { at: lasting.byteOffset, size, isLasting: true };
    const at = this.#used;
    this.#used = at + Math.ceil(size / 16) * 16 + this.#slack;
    if (!(size >= 0 && this.#used <= MOST_BYTES))
      throw new Error('a page needs more than 2 GB to decode');
    if (this.#used > this.capacity) throw new NoRoom(this.#used);
    return { at, size };
  }

  /** An array with arbitrary contents, whose `byteOffset` is its address. */
  array<Values>(Type: ArrayType<Values>, length: number): Values {
    return new Type(this.memory.buffer, this.reserve(length * Type.BYTES_PER_ELEMENT).at, length);
  }

  /** An array that `write` fills at the address that it is given, unless it reports a failure. */
  produce<Values extends ArrayBufferView>(
    Type: ArrayType<Values>,
    count: number,
    write: (at: number) => number,
  ): Values | undefined {
    const values = allocate(Type, count);
    if (values.buffer === this.memory.buffer) return write(values.byteOffset) ? values : undefined;
    const region = this.reserve(values.byteLength);
    return write(region.at) ? this.#fill(values, region) : undefined;
  }

  bytes({ at, size }: Region): Uint8Array {
    return new Uint8Array(this.memory.buffer, at, size);
  }

  /** Where the bytes are in this memory, after a copy if they were not there yet. */
  place(bytes: Uint8Array, shouldLast = false): Region {
    if (bytes.buffer === this.memory.buffer) return { at: bytes.byteOffset, size: bytes.length };
    const region = this.reserve(bytes.length, shouldLast);
    this.bytes(region).set(bytes);
    return region;
  }

  /** The first `count` elements of a region, which need not be aligned. */
  copyOut<Values extends ArrayBufferView>(
    Type: ArrayType<Values>,
    from: Region,
    count: number,
  ): Values {
    const region = firstBytes(from, count * Type.BYTES_PER_ELEMENT);
    return this.#fill(allocate(Type, count), region);
  }

  #fill<Values extends ArrayBufferView>(values: Values, region: Region): Values {
    new Uint8Array(values.buffer, values.byteOffset, region.size).set(this.bytes(region));
    return values;
  }
}

export function firstBytes(region: Region, size: number): Region {
  if (!(size >= 0 && size <= region.size)) throw new Error('a page is shorter than its values');
  return { at: region.at, size, isLasting: region.isLasting };
}

export function afterBytes(region: Region, size: number): Region {
  const { at, isLasting } = firstBytes(region, size);
  return { at: at + size, size: region.size - size, isLasting };
}

let shared: Workbench | undefined;

/**
 * Memory is replaced and never grown: growing detaches its buffer, after which V8 checks every typed
 * array of the thread on each access. Pages that stay untouched cost nothing.
 */
function workbenchFor({ needed }: NoRoom): Workbench {
  const pages = Math.ceil(Math.min(4 * needed, MOST_BYTES) / PAGE_BYTES);
  return new Workbench(
    new WebAssembly.Memory({ initial: pages, maximum: pages }),
    pages * PAGE_BYTES,
  );
}

/** Decodes one page: beside this thread's scratch arrays if it fits, and else in memory of its own. */
export function onWorkbench<Result>(decode: (bench: Workbench) => Result): Result {
  let bench = (shared ??= new Workbench(scratchMemory(), RESERVED_BYTES)).clear();
  for (;;) {
    try {
      return decode(bench);
    } catch (error) {
      if (!(error instanceof NoRoom)) throw error;
      bench = workbenchFor(error);
    }
  }
}
