import {
  Frame,
  nullFrame,
  type NamedType,
  type PartitionReader,
  type ReadContext,
} from '@ballpark/core';
import type { FileLocation } from '../bytes/byte-source.js';
import { holdsType } from '../merge-fields.js';
import { footerOf } from './footer.js';
import { fieldsOf } from './open-files.js';
import { chunkIn, locationOf, piecesOf, rowsIn, type GroupPiece, type Sizing } from './pieces.js';
import { readParquetPartition } from './reader.js';
import { statisticsOf } from './statistics.js';

/** One of `count` equal stretches of a file's rows. It owns the pieces whose middle lies in it. */
export interface ShareLocation extends FileLocation {
  readonly format: 'parquetShare';
  readonly index: number;
  readonly count: number;
  readonly sizing: Sizing;
  readonly fields: readonly NamedType[];
}

/** Its reader reports this as JSON, which crosses threads quickly and is the same for like files. */
export interface ShareReport {
  readonly fields: readonly NamedType[];
  readonly warnings: readonly string[];
}

const MOST_LOCAL_ROWS_NOT_WORTH_A_TEST = 2 ** 14;

function ownedBy({ index, count }: ShareLocation, pieces: readonly GroupPiece[]): GroupPiece[] {
  const fileRows = pieces.length > 0 ? rowsIn(pieces[0].footer) : 0;
  let rowsBefore = 0;
  return pieces.filter(({ span: { start, end } }) => {
    const middle = rowsBefore + (end - start) / 2;
    rowsBefore += end - start;
    return Math.floor((middle / fileRows) * count) === index;
  });
}

function wantedOf(
  pieces: readonly GroupPiece[],
  { fields, file }: ShareLocation,
  { partsWanted }: ReadContext,
): readonly GroupPiece[] {
  const rows = pieces.reduce((sum, { span }) => sum + span.end - span.start, 0);
  if (!partsWanted || rows <= (file.remote ? 0 : MOST_LOCAL_ROWS_NOT_WORTH_A_TEST)) return pieces;
  const wanted = partsWanted({
    count: pieces.length,
    statistics: (name) => {
      // Any other column comes from a folder's name, whatever the file stores under it.
      const field = fields.find((each) => each.name === name);
      return (
        field &&
        statisticsOf(
          field.type,
          pieces.map((piece) => chunkIn(piece, name)),
        )
      );
    },
  });
  return wanted.map((i) => pieces[i]);
}

/** Reads part of a file whose footer the plan did not wait for. */
export const readParquetShare: PartitionReader = async (given, context) => {
  const location = given as ShareLocation;
  const { file, fields, sizing } = location;
  const footer = await footerOf(file);
  const report: ShareReport = { fields: fieldsOf(footer), warnings: footer.warnings };
  context.report(JSON.stringify(report));
  const fits = fields.every(({ name, type }) =>
    holdsType(type, footer.columns.get(name)?.type ?? type),
  );
  // The report of a file that does not fit ends the run, so its rows are never used.
  const pieces = fits ? ownedBy(location, piecesOf({ file, footer }, sizing)) : [];
  const wanted = wantedOf(pieces, location, context);
  const read = (piece: GroupPiece): Promise<Frame> =>
    readParquetPartition(locationOf(piece, fields), context);
  // Each piece notes the bytes that it lacks, so the task starts again only once.
  if (file.remote) await Promise.allSettled(wanted.map(read));
  const frames: Frame[] = [];
  for (const piece of wanted) frames.push(await read(piece));
  return frames.length > 0 ? Frame.concat(frames) : nullFrame(fields, 0);
};
