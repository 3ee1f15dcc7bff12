import { LRUCache } from 'lru-cache';
import {
  buffersOf,
  perNode,
  typeName,
  type ColumnStatistics,
  type NamedType,
} from '@ballpark/core';
import type { Sizing } from '../folders/open-files.js';
import type { ParquetFile } from './footer.js';
import { chunksIn, type GroupPiece } from './pieces.js';
import { distinctValuesOf, statisticsOf } from './statistics.js';

interface KnownColumn {
  readonly statistics: ColumnStatistics | undefined;
  readonly distinctValues: number | undefined;
}

const BYTES_PER_ENTRY = 256;

function sizeOf({ statistics }: KnownColumn, key: string): number {
  const buffers = statistics ? Object.values(statistics).flatMap(buffersOf) : [];
  return buffers.reduce((sum, { byteLength }) => sum + byteLength, BYTES_PER_ENTRY + key.length);
}

const known = new LRUCache<string, KnownColumn>({ maxSize: 16 << 20, sizeCalculation: sizeOf });

/**
 * What the footers say of each column. Later queries of the same files get the very same objects,
 * and so find what the planner has worked out from them.
 */
export function knownColumns(
  files: readonly ParquetFile[],
  pieces: readonly GroupPiece[],
  { partitionRows, totalRows }: Sizing,
): (field: NamedType) => KnownColumn {
  const table = `${files.map(({ id }) => id).join()}:${partitionRows}:${totalRows}`;
  return perNode(({ name, type }: NamedType) => {
    const key = `${table}:${JSON.stringify([name, typeName(type)])}`;
    let column = known.get(key);
    if (!column) {
      const chunks = chunksIn(pieces, name);
      column = { statistics: statisticsOf(type, chunks), distinctValues: distinctValuesOf(chunks) };
      known.set(key, column);
    }
    return column;
  });
}
