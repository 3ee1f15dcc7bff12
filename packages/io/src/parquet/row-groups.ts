// Nearly all of a large footer describes column chunks, of which a query needs few. So opening a file
// only notes where each description starts.
import type { CompressionCodec } from 'hyparquet';
import { CompressionCodecs } from 'hyparquet/src/constants.js';
import { BYTES, enumOf, INTEGER, PRESENCE, structOf } from './thrift-layout.js';
import { STRUCT, Thrift } from './thrift.js';

export interface StatedStatistics {
  readonly min?: Uint8Array;
  readonly max?: Uint8Array;
  /** The older bounds. */
  readonly signedMin?: Uint8Array;
  readonly signedMax?: Uint8Array;
  readonly nullCount?: number;
  readonly distinctCount?: number;
}

interface StatedPages {
  readonly codec: CompressionCodec;
  readonly valueCount?: number;
  readonly size?: number;
  readonly dataOffset?: number;
  readonly dictionaryOffset?: number;
  readonly statistics?: StatedStatistics;
}

/** What the footer says of a column chunk, unchecked. */
export interface StatedChunk {
  readonly otherFile?: Uint8Array;
  readonly pages?: StatedPages;
  readonly indexOffset?: number;
  readonly indexSize?: number;
  readonly isEncrypted?: boolean;
}

const STATISTICS = structOf<StatedStatistics>({
  1: ['signedMax', BYTES],
  2: ['signedMin', BYTES],
  3: ['nullCount', INTEGER],
  4: ['distinctCount', INTEGER],
  5: ['max', BYTES],
  6: ['min', BYTES],
});

const PAGES = structOf<StatedPages>({
  4: ['codec', enumOf(CompressionCodecs)],
  5: ['valueCount', INTEGER],
  7: ['size', INTEGER],
  9: ['dataOffset', INTEGER],
  11: ['dictionaryOffset', INTEGER],
  12: ['statistics', STATISTICS],
});

const readChunk = structOf<StatedChunk>({
  1: ['otherFile', BYTES],
  3: ['pages', PAGES],
  4: ['indexOffset', INTEGER],
  5: ['indexSize', INTEGER],
  8: ['isEncrypted', PRESENCE],
});

const [CHUNKS_FIELD, ROWS_FIELD] = [1, 3];

export class RowGroup {
  /** NaN if it is not stated. */
  numRows = NaN;
  #starts: readonly number[] = [];
  readonly #chunks = new Map<number, StatedChunk>();

  /** Passes over the group, which proves that each of its chunks can be read later. */
  constructor(
    private readonly footer: Uint8Array,
    thrift: Thrift,
  ) {
    const passChunk = (type: number): number => {
      const start = thrift.at;
      thrift.skip(type);
      return start;
    };
    thrift.struct(STRUCT, (id, type) => {
      if (id === CHUNKS_FIELD) this.#starts = thrift.list(type, passChunk) ?? [];
      else if (id === ROWS_FIELD) this.numRows = thrift.integer(type) ?? NaN;
      else thrift.skip(type);
    });
  }

  get chunkCount(): number {
    return this.#starts.length;
  }

  chunk(index: number): StatedChunk {
    let chunk = this.#chunks.get(index);
    if (!chunk) {
      chunk = readChunk(new Thrift(this.footer, this.#starts[index])) as StatedChunk;
      this.#chunks.set(index, chunk);
    }
    return chunk;
  }

  /** Reads no further than the first that `test` accepts. */
  findChunk(test: (chunk: StatedChunk) => boolean): StatedChunk | undefined {
    const index = this.#starts.findIndex((_, i) => test(this.chunk(i)));
    return index < 0 ? undefined : this.chunk(index);
  }
}
