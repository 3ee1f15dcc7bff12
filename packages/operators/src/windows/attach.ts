import { Frame, rowRange, type PartialBatch } from '@ballpark/core';

/** Puts further columns beside some partials, which keep their rows and their origins. */
export function attach(partials: readonly PartialBatch[], outputs: Frame): PartialBatch[] {
  let start = 0;
  return partials.map((partial) => {
    const isAll = partial.length === outputs.length;
    const own = isAll ? outputs : outputs.take(rowRange(start, start + partial.length));
    start += partial.length;
    return { ...Frame.beside([Frame.of(partial), own]).toBatch(), origin: partial.origin };
  });
}
