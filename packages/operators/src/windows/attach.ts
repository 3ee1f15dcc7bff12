import { Frame, sliceBatch, type PartialBatch } from '@ballpark/core';

/** Puts further columns beside some partials, which keep their rows and their origins. */
export function attach(partials: readonly PartialBatch[], outputs: Frame): PartialBatch[] {
  const whole = outputs.toBatch();
  let start = 0;
  return partials.map((partial) => {
    const sides = [partial, sliceBatch(whole, start, start + partial.length)];
    start += partial.length;
    return { ...Frame.beside(sides.map(Frame.of)).toBatch(), origin: partial.origin };
  });
}
