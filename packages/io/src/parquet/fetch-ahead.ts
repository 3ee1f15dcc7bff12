import { quote } from '@ballpark/core';
import type { ByteSpan, Window } from '../bytes/byte-source.js';
import { fetchSharedSpans, fetchSpans, isKept } from '../bytes/fetch-spans.js';
import { checkHeld } from '../bytes/remote-reader.js';
import { damageIn } from '../damage.js';
import type { Chunk, ChunkPart, ParquetLocation, WantedColumn } from './location.js';
import { pageStartsOf, type PageStart } from './page-starts.js';
import { isFlat } from './schema.js';

// A smaller page is fetched again by each piece that it reaches into, which saves a request.
const LEAST_SHARED_PAGE_BYTES = 128 << 10;

export function chunksOf({ columns }: ParquetLocation): Chunk[] {
  return columns.flatMap(({ stored }) => stored?.chunks ?? []);
}

function between(from: Pick<PageStart, 'offset'>, to: PageStart): ByteSpan {
  return { offset: from.offset, size: to.offset - from.offset };
}

/** Only the pages that hold the piece's rows, and the dictionary. */
async function fetchPart(
  location: ParquetLocation,
  chunk: Chunk,
  signal: AbortSignal,
): Promise<[ChunkPart, Window[]]> {
  const { file, groupRows, start, end } = location;
  const starts = await pageStartsOf(location, chunk, signal);
  const edges = [...starts, { offset: chunk.offset + chunk.size, firstRow: groupRows }];
  const first = edges.findLastIndex(({ firstRow }) => firstRow <= start);
  const last = edges.findIndex(({ firstRow }) => firstRow >= end);
  const part: ChunkPart = {
    dictionary: between(chunk, edges[0]),
    data: between(edges[first], edges[last]),
    firstRow: edges[first].firstRow,
    endRow: edges[last].firstRow,
  };
  if (isKept(file, chunk)) return [part, await fetchSharedSpans(file, [chunk], signal)];

  const [own, shared]: ByteSpan[][] = [[], [part.dictionary]];
  for (let i = first; i < last; i++) {
    const page = between(edges[i], edges[i + 1]);
    const reachesOut = edges[i].firstRow < start || edges[i + 1].firstRow > end;
    (reachesOut && page.size >= LEAST_SHARED_PAGE_BYTES ? shared : own).push(page);
  }
  const windows = await Promise.all([
    fetchSpans(file, own, signal),
    ...shared.map((span) => fetchSharedSpans(file, [span], signal)),
  ]);
  return [part, windows.flat()];
}

async function fetchPieceOfColumn(
  location: ParquetLocation,
  column: WantedColumn,
  signal: AbortSignal,
): Promise<[WantedColumn, Window[]]> {
  const { file, groupIndex } = location;
  const { name, stored } = column;
  if (!stored) return [column, []];
  if (!isFlat(stored.node)) return [column, await fetchSharedSpans(file, stored.chunks, signal)];
  try {
    const [chunk] = stored.chunks;
    const [part, windows] = await fetchPart(location, chunk, signal);
    return [{ ...column, stored: { ...stored, chunks: [{ ...chunk, part }] } }, windows];
  } catch (error) {
    throw damageIn(file, `the column ${quote(name)} in row group ${groupIndex + 1}`, error);
  }
}

/** What a piece of a split row group needs, with a location that says which pages those are. */
export async function fetchPiece(
  location: ParquetLocation,
  signal: AbortSignal,
): Promise<[ParquetLocation, Window[]]> {
  const fetched = await Promise.all(
    location.columns.map((column) => fetchPieceOfColumn(location, column, signal)),
  );
  const columns = fetched.map(([column]) => column);
  return [{ ...location, columns }, fetched.flatMap(([, windows]) => windows)];
}

/**
 * For a remote partition that was not fetched ahead, as when its task read the footer. Its chunks are
 * asked for together, and not one column after another.
 */
export async function withChunksAtHand(location: ParquetLocation): Promise<ParquetLocation> {
  const { file, groupRows, start, end } = location;
  if (!file.remote) return location;
  const chunks = chunksOf(location);
  const isSplit = end - start < groupRows;
  if (!file.remote.origin) {
    checkHeld(
      file,
      chunks.flatMap(({ offset, size, part }) => (part ? [] : { offset, size, isShared: isSplit })),
    );
    return location;
  }
  const { signal } = new AbortController();
  const [fetched, windows] = isSplit
    ? await fetchPiece(location, signal)
    : [location, await fetchSpans(file, chunks, signal)];
  return { ...fetched, file: { ...file, remote: { ...file.remote, held: windows } } };
}
