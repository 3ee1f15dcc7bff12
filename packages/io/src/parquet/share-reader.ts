import { Frame, nullFrame, type PartitionReader, type ReadContext } from '@ballpark/core';
import { rowsOfAll } from '../folders/open-files.js';
import { claimShare, type ShareLocation } from '../folders/shares.js';
import { openParquet } from './footer.js';
import { chunksIn, locationOf, piecesOf, type GroupPiece } from './pieces.js';
import { readParquetPartition } from './reader.js';
import { statisticsOf } from './statistics.js';

const MOST_LOCAL_ROWS_NOT_WORTH_A_TEST = 2 ** 14;

function wantedOf(
  pieces: readonly GroupPiece[],
  { fields, file }: ShareLocation,
  { partsWanted }: ReadContext,
): readonly GroupPiece[] {
  if (!partsWanted || rowsOfAll(pieces) <= (file.remote ? 0 : MOST_LOCAL_ROWS_NOT_WORTH_A_TEST))
    return pieces;
  const wanted = partsWanted({
    count: pieces.length,
    statistics: (name) => {
      // Any other column comes from a folder's name, whatever the file stores under it.
      const field = fields.find((each) => each.name === name);
      return field && statisticsOf(field.type, chunksIn(pieces, name));
    },
  });
  return wanted.map((i) => pieces[i]);
}

/** Reads part of a file whose footer the plan did not wait for. */
export const readParquetShare: PartitionReader = async (given, context) => {
  const share = given as ShareLocation;
  const { file, fields, sizing } = share;
  const open = await openParquet(file);
  const wanted = wantedOf(claimShare(share, open, piecesOf(open, sizing), context), share, context);
  const read = (piece: GroupPiece): Promise<Frame> =>
    readParquetPartition(locationOf(piece, fields), context);
  // Each piece notes the bytes that it lacks, so the task starts again only once.
  if (file.remote) await Promise.allSettled(wanted.map(read));
  const frames: Frame[] = [];
  for (const piece of wanted) frames.push(await read(piece));
  return frames.length > 0 ? Frame.concat(frames) : nullFrame(fields, 0);
};
