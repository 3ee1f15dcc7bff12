import { LRUCache } from 'lru-cache';
import { buffersOf, copyColumn, type Column } from '@ballpark/core';

const MOST_BYTES = 256 << 20;
const BYTES_PER_OBJECT = 64;
// A thread is not told when a run ends, so it lets go of what no task has used for this long.
const IDLE_MS = 1000;

function sizeOf(column: Column): number {
  const objects = column.kind === 'nested' || column.kind === 'bigint' ? column.length : 1;
  return buffersOf(column).reduce(
    (sum, buffer) => sum + buffer.byteLength,
    objects * BYTES_PER_OBJECT + 1,
  );
}

const columns = new LRUCache<string, Column>({
  maxSize: MOST_BYTES,
  sizeCalculation: sizeOf,
  ttl: IDLE_MS,
  ttlAutopurge: true,
  updateAgeOnGet: true,
});

/**
 * A decoded stretch of a column that several partitions of one run share. Some writers put millions
 * of rows in one page, which every piece of a split row group would otherwise decode again.
 */
export class SharedStretch {
  readonly #key: string;
  readonly known: Column | undefined;

  constructor(runId: string, path: string, offset: number) {
    this.#key = `${runId}:${offset}:${path}`;
    this.known = columns.get(this.#key);
  }

  keep(column: Column): Column {
    columns.set(this.#key, copyColumn(column));
    return column;
  }
}
