import { sliceBatch, type Batch } from '@ballpark/core';

export const PIECE_MS = 2;
export const PIECE_CHARACTERS = 1 << 16;
const FIRST_ROWS = 64;

/** Encodes a batch in pieces, whose size follows the time and the text that the last one took. */
export function* inPieces(
  batch: Batch,
  encode: (piece: Batch, start: number) => string,
): Generator<string> {
  for (let [start, rows] = [0, FIRST_ROWS]; start < batch.length;) {
    const [end, startedAt] = [Math.min(start + rows, batch.length), performance.now()];
    const text = encode(sliceBatch(batch, start, end), start);
    // A cost that does not depend on the rows must not shrink the pieces to nothing.
    const byTime = Math.max(FIRST_ROWS, (rows * PIECE_MS) / (performance.now() - startedAt));
    rows = Math.ceil(Math.min(4 * rows, byTime, (rows * PIECE_CHARACTERS) / text.length));
    start = end;
    yield text;
  }
}
