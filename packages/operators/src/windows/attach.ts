import { Frame, mapColumns, slice, type Batch, type PartialBatch } from '@ballpark/core';

/** Some rows of a batch, which share its memory. */
function part(whole: Batch, start: number, length: number): Batch {
  const { variant } = whole;
  return {
    ...mapColumns(whole, length, (column) => slice(column, start, start + length)),
    variant:
      variant &&
      ((other, rows) =>
        variant(
          other,
          rows.map((row) => start + row),
        )),
  };
}

/** Puts further columns beside some partials, which keep their rows and their origins. */
export function attach(partials: readonly PartialBatch[], outputs: Frame): PartialBatch[] {
  const whole = outputs.toBatch();
  let start = 0;
  return partials.map((partial) => {
    const sides = [partial, part(whole, start, partial.length)];
    start += partial.length;
    return { ...Frame.beside(sides.map(Frame.of)).toBatch(), origin: partial.origin };
  });
}
