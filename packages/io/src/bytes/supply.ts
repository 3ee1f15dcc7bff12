import type { PartitionLocation } from '@ballpark/core';
import { chunksOf, fetchPiece } from '../parquet/fetch-ahead.js';
import type { ParquetLocation } from '../parquet/location.js';
import type { ByteSpan, FileLocation, MissingSpan, Window } from './byte-source.js';
import { fetchSharedSpans, fetchSpans } from './fetch-spans.js';

const FIRST_EXTRA_BYTES = 16 << 10;
const MOST_EXTRA_BYTES = 256 << 20;

export function isRemote(location: PartitionLocation): location is FileLocation {
  return (location as Partial<FileLocation>).file?.remote !== undefined;
}

/** After a supplied partition has been read: what it tried to read and did not hold. */
export function missingFrom(location: PartitionLocation): readonly MissingSpan[] {
  return (location as Partial<FileLocation>).file?.remote?.missing ?? [];
}

function isParquet(location: FileLocation): location is ParquetLocation {
  return location.format === 'parquet';
}

function spansOf(location: FileLocation): readonly ByteSpan[] {
  return isParquet(location) ? chunksOf(location) : (location.spans ?? []);
}

/** The share of its spans that a partition needs. */
function shareOf(location: FileLocation): number {
  return isParquet(location) ? (location.end - location.start) / location.groupRows : 1;
}

/** Fetches the bytes of a remote partition, so that any thread can read it without waiting. */
export class Supply {
  #held: Window[] | undefined;
  #extraBytes = FIRST_EXTRA_BYTES;

  constructor(
    private location: FileLocation,
    /** Other tasks read this partition too. */
    private readonly isShared: boolean,
  ) {}

  static expectedBytes(location: FileLocation): number {
    return shareOf(location) * spansOf(location).reduce((sum, { size }) => sum + size, 0);
  }

  /** A location that holds what its reader expects to need, and all that it has missed so far. */
  async fetch(missing: readonly MissingSpan[], signal: AbortSignal): Promise<FileLocation> {
    const { file } = this.location;
    this.#held ??= await this.#fetchExpected(signal);
    if (missing.length > 0)
      this.#held = [...this.#held, ...(await this.#fetchMissing(missing, signal))];
    return { ...this.location, file: { ...file, remote: { held: this.#held, missing: [] } } };
  }

  /** With ever more to spare, so that a reader which goes on and on starts again only a few times. */
  async #fetchMissing(missing: readonly MissingSpan[], signal: AbortSignal): Promise<Window[]> {
    const { file } = this.location;
    const shared = missing.filter(({ isShared }) => isShared);
    const own = missing
      .filter(({ isShared }) => !isShared)
      .map(({ offset, size }) => ({ offset, size: Math.max(size, this.#extraBytes) }));
    this.#extraBytes = Math.min(4 * this.#extraBytes, MOST_EXTRA_BYTES);
    const windows = [fetchSharedSpans(file, shared, signal), fetchSpans(file, own, signal)];
    return (await Promise.all(windows)).flat();
  }

  async #fetchExpected(signal: AbortSignal): Promise<Window[]> {
    const { location } = this;
    if (isParquet(location) && shareOf(location) < 1) {
      const [withParts, windows] = await fetchPiece(location, signal);
      this.location = withParts;
      return windows;
    }
    return (this.isShared ? fetchSharedSpans : fetchSpans)(
      location.file,
      spansOf(location),
      signal,
    );
  }
}
