import type { Classify } from './detect-header.js';
import { Kind } from './kinds.js';
import type { DecimalMark } from './layout.js';
import type { SampleRow } from './sample.js';

const MARK_CELLS = 2000;

/** The decimal mark of the columns of numbers, if they agree. */
export function usualMarkOf(
  rows: readonly SampleRow[],
  width: number,
  classify: Classify,
): DecimalMark | undefined {
  const some = rows.slice(0, Math.ceil(MARK_CELLS / Math.max(1, width)));
  let marks = 0;
  for (let i = 0; i < width; i++) {
    let seen = 0;
    for (const row of some) if (!(seen & Kind.text)) seen |= classify(row.cells()[i] ?? '');
    if (seen & Kind.fraction && !(seen & Kind.text))
      marks |= seen & (Kind.needsPoint | Kind.needsComma);
  }
  return marks === Kind.needsPoint ? '.' : marks === Kind.needsComma ? ',' : undefined;
}
