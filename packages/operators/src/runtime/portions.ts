import { isPiece, type Piece, type SerialPartition, type SerialPiece } from '@ballpark/core';
import { rowsOfDraw, type Draw } from './draws.js';
import type { Supply } from './ordered-map.js';

/** What one task reads: a drawn partition, or a piece of one that comes in order. */
export interface Portion extends Draw {
  readonly piece: Piece;
  /** Its share of the partition's rows. */
  readonly rows: number;
  readonly isLast: boolean;
}

async function* portionsOf(draw: Draw, signal: AbortSignal): AsyncGenerator<Portion, undefined> {
  const partition = draw.table.partitions[draw.partition] as SerialPartition;
  let left = partition.numRows;
  const shareOf = ({ numRows, isLast }: SerialPiece): number => {
    if (draw.table.hasUnknownSize) return numRows;
    // Something is left for the last, so that progress ends only with it.
    return isLast ? left : Math.min(numRows, left - 1);
  };
  let { index } = draw;
  for await (const piece of partition.pieces(signal)) {
    const rows = shareOf(piece);
    left -= rows;
    yield { ...draw, index, piece, rows, isLast: piece.isLast };
    // Among many files drawn at random, each is one draw. Otherwise each piece counts as one.
    if (draw.table.isInOrder) index++;
  }
}

/** The portions of the draws, in order. Only a partition that comes in pieces is waited for. */
export function portionSupply(draws: readonly Draw[]): Supply<Portion> {
  let position = 0;
  let pieces: AsyncGenerator<Portion, undefined> | undefined;
  const next: Supply<Portion> = (signal) => {
    if (pieces) return nextPiece(pieces, signal);
    const draw = draws[position++];
    if (!draw) return undefined;
    const piece = draw.table.partitions[draw.partition];
    if (isPiece(piece)) return { ...draw, piece, rows: rowsOfDraw(draw), isLast: true };
    return nextPiece((pieces = portionsOf(draw, signal)), signal);
  };
  const nextPiece = async (
    from: AsyncGenerator<Portion, undefined>,
    signal: AbortSignal,
  ): Promise<Portion | undefined> => {
    const { value } = await from.next();
    if (value) return value;
    pieces = undefined;
    return next(signal);
  };
  return next;
}
