import { allocate, type ArrayType } from '@ballpark/core';
import { BINARY } from './binary.generated.js';

/** Some bytes in the WebAssembly memory. */
export interface Region {
  readonly at: number;
  readonly size: number;
}

/** What `assembly/` exports. A `bool` arrives as 0 or 1. */
export interface Decoders {
  readonly memory: WebAssembly.Memory;
  readonly SLACK: WebAssembly.Global;
  unsnappy(source: number, sourceSize: number, target: number, targetSize: number): number;
  unpackHybrid(source: number, size: number, width: number, target: number, count: number, limit: number): number;
  isAllOnes(source: number, size: number, count: number): number;
  unpackDeltas(source: number, size: number, target: number, count: number, stride: number): number;
  narrowToInt32(source: number, count: number, target: number): number;
  narrowToDouble(source: number, count: number, target: number): number;
  swapToInt64(source: number, count: number, width: number, target: number): number;
  findSpans(source: number, size: number, count: number, starts: number, ends: number): number;
  unsplitStreams(source: number, count: number, width: number, target: number): void;
}

const PAGE_BYTES = 1 << 16;
// The module's own tables lie in the first page.
const FIRST_FREE = PAGE_BYTES;
const MOST_BYTES = 2 ** 31 - PAGE_BYTES;
// A memory never shrinks, so one that a huge page has stretched beyond this is replaced.
const MOST_BYTES_KEPT = 64 << 20;

/** The decoders, with memory that is laid out anew for each page. */
export class Workbench {
  readonly decoders: Decoders;
  readonly #slack: number;
  #used = FIRST_FREE;

  constructor(module: WebAssembly.Module) {
    this.decoders = new WebAssembly.Instance(module).exports as unknown as Decoders;
    this.#slack = this.decoders.SLACK.value as number;
  }

  get isOversized(): boolean {
    return this.#used > MOST_BYTES_KEPT;
  }

  clear(): void {
    this.#used = FIRST_FREE;
  }

  reserve(size: number): Region {
    const at = this.#used;
    this.#used = at + Math.ceil(size / 16) * 16 + this.#slack;
    if (!(size >= 0 && this.#used <= MOST_BYTES)) throw new Error('a page needs more than 2 GB to decode');
    const { memory } = this.decoders;
    const missing = this.#used - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
    return { at, size };
  }

  /** A view, which the next `reserve` may detach. */
  bytes({ at, size }: Region): Uint8Array {
    return new Uint8Array(this.decoders.memory.buffer, at, size);
  }

  copyIn(bytes: Uint8Array): Region {
    const region = this.reserve(bytes.length);
    this.bytes(region).set(bytes);
    return region;
  }

  /** The first `count` elements of a region, which need not be aligned. */
  copyOut<Values extends ArrayBufferView>(Type: ArrayType<Values>, from: Region, count: number): Values {
    const bytes = this.bytes(firstBytes(from, count * Type.BYTES_PER_ELEMENT));
    const values = allocate(Type, count);
    new Uint8Array(values.buffer, values.byteOffset, bytes.length).set(bytes);
    return values;
  }
}

export function firstBytes(region: Region, size: number): Region {
  if (!(size >= 0 && size <= region.size)) throw new Error('a page is shorter than its values');
  return { at: region.at, size };
}

export function afterBytes(region: Region, size: number): Region {
  return { at: region.at + firstBytes(region, size).size, size: region.size - size };
}

let module: WebAssembly.Module | undefined;
let shared: Workbench | undefined;

/** This thread's workbench, emptied. */
export function clearedWorkbench(): Workbench {
  module ??= new WebAssembly.Module(BINARY);
  if (!shared || shared.isOversized) shared = new Workbench(module);
  shared.clear();
  return shared;
}
