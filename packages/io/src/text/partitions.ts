import { NO_BYTES, type Piece, type SerialPartition, type SerialPiece } from '@ballpark/core';
import type { FileRef } from '../bytes/byte-source.js';
import { LooksWestern } from './encodings.js';
import type { TextJob } from './formats.js';
import { HEAD_BYTES, type Head } from './head.js';
import type { CutLocation, RangeLocation, Report } from './location.js';
import { LOOK_BACK_BYTES } from './reader.js';
import { OVERRUN_BYTES } from './stretches.js';
import type { Cut, TextFile } from './text-file.js';
import type { TextSchema } from './text-schema.js';

/** What all partitions of one table share. */
export interface Partitioning {
  readonly job: TextJob;
  readonly schema: TextSchema;
  /** Of text, and of stored bytes where those differ. */
  readonly rowsPerByte: number;
  readonly rowsPerStoredByte: number;
  /** `range` is given if the start of the rows is a guess. */
  accept(file: TextFile, report: Report, range?: number): boolean;
}

function atLeastOne(rows: number): number {
  return Math.max(1, Math.round(rows));
}

function rangePiece(
  file: TextFile,
  [from, limit]: readonly [number, number],
  rows: number,
  range: number | undefined,
  { job, schema, accept }: Partitioning,
): Piece {
  const origin = file.origin as FileRef;
  const spanOf = (offset: number, end: number): { offset: number; size: number } => ({
    offset,
    size: Math.min(origin.size, end + OVERRUN_BYTES) - offset,
  });
  return {
    numRows: atLeastOne(rows),
    locate: (names): RangeLocation => ({
      format: 'text',
      job,
      file: origin,
      spans: [
        ...(file.head ? [] : [spanOf(0, HEAD_BYTES)]),
        spanOf(Math.max(0, from - LOOK_BACK_BYTES), limit),
      ],
      head: file.head,
      from,
      limit,
      isExact: range === undefined,
      ...schema.select(names),
    }),
    accept: (report) => accept(file, report as Report, range),
  };
}

function serialPartition(
  file: TextFile,
  { job, schema, rowsPerByte, rowsPerStoredByte, accept }: Partitioning,
): SerialPartition {
  const { size, counted } = file;
  const numRows = atLeastOne(
    counted?.reduce((sum, { rows }) => sum + rows, 0) ?? (size ?? HEAD_BYTES) * rowsPerStoredByte,
  );
  const pieceOf = (
    { first, limit, window, isLast }: Omit<Cut, 'next'>,
    rows: number,
  ): SerialPiece => ({
    numRows: atLeastOne(rows),
    isLast,
    locate: (names): CutLocation => ({
      format: 'text',
      job,
      head: file.head as Head,
      window,
      from: first,
      limit,
      ...schema.select(names),
    }),
    accept: (report) => accept(file, report as Report),
  });
  const noRows = pieceOf(
    { first: 0, limit: 0, window: { offset: 0, bytes: NO_BYTES, isEnd: true }, isLast: true },
    1,
  );

  async function* pieces(signal: AbortSignal): AsyncGenerator<SerialPiece> {
    const windows = file.head ? file.windows(signal) : await file.readHead(signal);
    if (file.head?.isEmpty) return yield noRows;
    let stored = 0;
    try {
      for await (const cut of file.cuts(signal, windows)) {
        const added = Math.max(0, windows.storedBefore(cut.next) - stored);
        stored += added;
        yield pieceOf(cut, size ? (added / size) * numRows : (cut.next - cut.first) * rowsPerByte);
      }
    } catch (error) {
      if (!(error instanceof LooksWestern)) return await file.fail(error, signal);
      yield { ...noRows, accept: () => accept(file, { kind: 'western', offset: error.offset }) };
    }
  }
  return { numRows, pieces };
}

export function partitionsOf(
  file: TextFile,
  partitioning: Partitioning,
): (Piece | SerialPartition)[] {
  const filled = file.counted?.filter(({ rows, hasSkipped }) => rows > 0 || hasSkipped);
  if (filled?.length === 0) return [];
  if (file.isSerial) return [serialPartition(file, partitioning)];
  if (filled)
    return filled.map(({ first, limit, rows }) =>
      rangePiece(file, [first, limit], rows, undefined, partitioning),
    );
  return Array.from({ length: file.rangeCount }, (_, range) => {
    const [from, limit] = [file.edge(range), file.edge(range + 1)];
    return rangePiece(
      file,
      [from, limit],
      (limit - from) * partitioning.rowsPerByte,
      range,
      partitioning,
    );
  });
}
