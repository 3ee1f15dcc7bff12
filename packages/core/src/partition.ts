import type { Observable } from 'rxjs';
import type { Batch } from './columns/column.js';

/** Plain data. The rest of it is the format's own business. */
export interface PartitionLocation {
  readonly format: string;
}

/** The rows of one task. */
export interface Piece {
  readonly numRows: number;
  /** All that any thread needs to read these columns. */
  locate(columns: readonly string[]): PartitionLocation;
  /** Given what its reader reported, before its rows are used. False calls for a revised table. */
  accept?(report: unknown): boolean;
  /** Its file has statistics that only a revised table would know. */
  readonly isUnopened?: boolean;
}

export interface SerialPiece extends Piece {
  readonly isLast: boolean;
}

/** A file that can only be read from its start, such as one that is compressed. */
export interface SerialPartition {
  readonly numRows: number;
  /** At least one. */
  pieces(signal: AbortSignal): AsyncIterable<SerialPiece>;
}

export interface Arrival {
  readonly numRows: number;
  /** Nothing calls for a revised table. */
  read(columns: readonly string[]): Batch | undefined;
}

/** Rows that are pushed. They are handled as they come, so that none pile up. */
export interface LivePartition {
  /** How many are expected. */
  readonly numRows: number;
  /** All rows from the first on, which are kept for it until it subscribes or another run begins. */
  reserve(runId: string): Observable<Arrival>;
}

/** The unit that is drawn at random, or skipped by its statistics. */
export type Partition = Piece | SerialPartition | LivePartition;

export function isPiece(partition: Partition): partition is Piece {
  return 'locate' in partition;
}

export function isLive(partition: Partition): partition is LivePartition {
  return 'reserve' in partition;
}

type Locate = Piece['locate'];

/** The same partition, with another way to locate each of its pieces. */
export function mapLocations<Stored extends Partition>(
  partition: Stored,
  change: (locate: Locate) => Locate,
): Stored {
  if (isPiece(partition))
    return { ...partition, locate: change((columns) => partition.locate(columns)) };
  async function* pieces(signal: AbortSignal): AsyncIterable<SerialPiece> {
    for await (const piece of (partition as SerialPartition).pieces(signal))
      yield mapLocations(piece, change);
  }
  return { ...partition, pieces };
}
