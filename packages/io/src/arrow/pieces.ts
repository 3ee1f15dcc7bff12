import type { StoredBatch } from './batch.js';

/** The rows from `start` up to `end` of a record batch. */
export interface Piece {
  readonly batch: StoredBatch;
  readonly start: number;
  readonly end: number;
}

const USUAL_ROWS = 2 ** 16;
const MOST_BYTES = 64 << 20;
const LARGEST_WHOLE_COMPRESSED = 2 ** 18;
const MOST_COMPRESSED_PIECES = 32;
const ENOUGH_PARTITIONS = 64;
const MOST_BATCHES = 1024;

/** Each thread must decompress a whole buffer for any part of it, so such a batch is split less. */
function usualCount({ numRows, body, compression }: StoredBatch): number {
  const count = Math.max(Math.round(numRows / USUAL_ROWS), Math.ceil(body.size / MOST_BYTES), 1);
  if (!compression) return Math.min(count, numRows);
  if (numRows <= LARGEST_WHOLE_COMPRESSED && body.size <= MOST_BYTES) return 1;
  return Math.min(count, numRows, MOST_COMPRESSED_PIECES);
}

function usualGroupRows(totalRows: number): number {
  return Math.min(USUAL_ROWS, totalRows / ENOUGH_PARTITIONS);
}

/** For batches of which only the average rows and bytes are known. */
export function batchesPerGroup(rows: number, bytes: number, totalRows: number): number {
  const count = Math.min(usualGroupRows(totalRows) / rows, MOST_BYTES / bytes, MOST_BATCHES);
  return Math.max(1, Math.floor(count));
}

/** The pieces of each of one file's partitions: large batches are split, and small ones grouped. */
export function piecesOf(
  batches: readonly StoredBatch[],
  totalRows: number,
  partitionRows: number | undefined,
): Piece[][] {
  const groupRows = partitionRows ?? usualGroupRows(totalRows);
  const partitions: Piece[][] = [];
  let open: { pieces: Piece[]; rows: number; bytes: number } | undefined;
  for (const batch of batches) {
    const { numRows, body } = batch;
    if (numRows === 0) continue;
    const count = partitionRows ? Math.ceil(numRows / partitionRows) : usualCount(batch);
    if (count > 1) {
      const edge = (i: number): number => Math.round((numRows / count) * i);
      for (let i = 0; i < count; i++)
        partitions.push([{ batch, start: edge(i), end: edge(i + 1) }]);
      open = undefined;
      continue;
    }
    if (
      !open ||
      open.rows + numRows > groupRows ||
      open.bytes + body.size > MOST_BYTES ||
      (!partitionRows && open.pieces.length === MOST_BATCHES)
    ) {
      open = { pieces: [], rows: 0, bytes: 0 };
      partitions.push(open.pieces);
    }
    open.pieces.push({ batch, start: 0, end: numRows });
    open.rows += numRows;
    open.bytes += body.size;
  }
  return partitions;
}
