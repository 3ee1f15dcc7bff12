import { compiling, isInScratch, scratchMemory, type StoredArray } from '@ballpark/core';
import { BINARY } from './binary.generated.js';

type SelectByBits = (
  keys: number,
  count: number,
  least: number,
  span: number,
  bits: number,
  target: number,
) => number;

/** What `assembly/` exports. An array is given as its address. */
interface Kernels {
  findBounds(values: number, count: number, target: number): void;
  isAscending(values: number, count: number): number;
  setBits(keys: number, count: number, least: number, bits: number): void;
  rankBits(bits: number, words: number, ranks: number): number;
  selectFlagged(codes: number, count: number, flags: number, target: number): number;
  selectInBits: SelectByBits;
  selectRunsInBits: SelectByBits;
  skipPastText(
    data: number,
    cursors: number,
    ends: number,
    count: number,
    text: number,
    size: number,
  ): void;
}

let kernels: Kernels | undefined;

/** The kernels, if they can reach all of these arrays. Otherwise the caller takes its plain path. */
export function kernelsFor(...arrays: readonly StoredArray[]): Kernels | undefined {
  if (!arrays.every(isInScratch)) return undefined;
  return (kernels ??= compiling(
    () =>
      new WebAssembly.Instance(new WebAssembly.Module(BINARY), {
        env: { memory: scratchMemory() },
      }),
  ).exports as unknown as Kernels);
}

export function isInt32Array(values: StoredArray): values is Int32Array {
  return values[Symbol.toStringTag] === 'Int32Array';
}
