import { BallparkError } from '@ballpark/core';
import type { ByteSpan } from '../bytes/byte-source.js';
import { unsupported } from '../damage.js';
import type { FlatTable } from './flatbuffer.js';
import type { Dictionary, Layout } from './layout.js';
import type { Compression, StoredArray } from './location.js';
import type { BatchShape, Cursor } from './schema.js';

const BATCH = { length: 0, nodes: 1, buffers: 2, compression: 3, viewBufferCounts: 4 };
const COMPRESSIONS: readonly Compression[] = ['lz4', 'zstd'];
/** A row takes at least a bit, and a byte can stand for only so many once it is compressed. */
const MOST_ROWS_PER_BYTE = { none: 8, lz4: 8 * 255, zstd: 8 * 32_768 };
// Columns such as those of the null type take no bytes, so nothing else bounds their rows.
const MOST_BODILESS_ROWS = 2 ** 27;

const mismatch = (): Error => new Error('a record batch does not match the schema');

export type FindEntries = (dictionary: Dictionary) => readonly StoredArray[];

/** The header of a record batch, or of some entries of a dictionary. */
export class StoredBatch {
  readonly numRows: number;
  readonly compression: Compression | undefined;

  constructor(
    readonly header: FlatTable,
    readonly body: ByteSpan,
    readonly entriesOf: FindEntries,
  ) {
    this.numRows = header.integer(BATCH.length, 64);
    const codec = header.table(BATCH.compression)?.integer(0, 8);
    this.compression = codec === undefined ? undefined : COMPRESSIONS[codec];
    if (codec !== undefined && !this.compression) throw unsupported('The compression that it uses');
  }

  /** Finds the buffers of the column that starts at `first`. */
  arrayOf(layout: Layout, first: Readonly<Cursor>): StoredArray {
    const { header, body, compression } = this;
    const [nodes, spans] = [header.structs(BATCH.nodes, 2), header.structs(BATCH.buffers, 2)];
    const viewBuffers = header.structs(BATCH.viewBufferCounts, 1);
    const cursor = { ...first };
    for (let i = 0; i < first.views; i++) cursor.buffer += viewBuffers.at(i, 0);
    const next = ({ kind, bufferCount, children, dictionary }: Layout): StoredArray => {
      const [length, nullCount] = [nodes.at(cursor.node, 0), nodes.at(cursor.node++, 1)];
      const extra = kind === 'views' ? viewBuffers.at(cursor.views++, 0) : 0;
      if (!(length >= 0 && extra >= 0)) throw mismatch();
      const buffers: ByteSpan[] = [];
      while (buffers.length < bufferCount + extra) {
        const [offset, size] = [spans.at(cursor.buffer, 0), spans.at(cursor.buffer++, 1)];
        if (size !== 0 && !(offset >= 0 && size > 0 && offset + size <= body.size))
          throw new Error('a buffer lies outside its record batch');
        buffers.push({ offset: body.offset + offset, size });
      }
      return {
        length,
        // Some writers state -1 for nulls that they have not counted.
        hasNulls: nullCount > 0 || (nullCount < 0 && buffers[0]?.size > 0),
        compression,
        buffers,
        children: children.map(next),
        dictionary: dictionary && this.entriesOf(dictionary),
      };
    };
    const array = next(layout);
    if (array.length !== this.numRows) throw mismatch();
    return array;
  }
}

/** Partitions are laid out by a batch's stated rows, before any of its bytes are read. */
export function checkBatch(batch: StoredBatch, { end, takesBytes }: BatchShape): StoredBatch {
  const { header, body, numRows, compression = 'none' } = batch;
  const nodes = header.structs(BATCH.nodes, 2);
  const viewBuffers = header.structs(BATCH.viewBufferCounts, 1);
  let bufferCount = end.buffer;
  for (let i = 0; i < end.views; i++) bufferCount += viewBuffers.at(i, 0);
  if (nodes.length !== end.node || header.structs(BATCH.buffers, 2).length !== bufferCount)
    throw mismatch();
  if (numRows < 0 || (nodes.length > 0 && nodes.at(0, 0) !== numRows)) throw mismatch();
  if (numRows <= body.size * MOST_ROWS_PER_BYTE[compression]) return batch;
  if (takesBytes) throw new Error(`a record batch is too small for its ${numRows} rows`);
  if (numRows <= MOST_BODILESS_ROWS) return batch;
  throw new BallparkError('UNSUPPORTED', `A record batch has ${numRows} rows, and no values.`);
}
