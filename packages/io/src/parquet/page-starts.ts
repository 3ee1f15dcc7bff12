import { readOffsetIndex } from 'hyparquet/src/indexes.js';
import { LRUCache } from 'lru-cache';
import type { FileRef } from '../bytes/byte-source.js';
import { fetchSharedSpans, MOST_KEPT_BYTES } from '../bytes/fetch-spans.js';
import { SharedJob } from '../bytes/waiting.js';
import { withFile } from '../bytes/with-file.js';
import { openParquet } from './footer.js';
import type { Chunk, ParquetLocation } from './location.js';
import { endOf, PageWalk, pagesIn, readHeader, type Page } from './pages.js';

/** Where the header of a page of data lies. */
export interface PageStart {
  readonly offset: number;
  readonly firstRow: number;
}

const SMALL_CHUNK_BYTES = 256 << 10;
const LARGE_PAGE_BYTES = 512 << 10;
const MOST_SMALL_HOPS = 16;
const MOST_LARGE_HOPS = 100;

function isSound(starts: readonly PageStart[], chunk: Chunk, groupRows: number): boolean {
  const ends = [...starts.slice(1), { offset: chunk.offset + chunk.size, firstRow: groupRows }];
  return (
    starts[0]?.firstRow === 0 &&
    starts[0].offset >= chunk.offset &&
    starts.every(
      ({ offset, firstRow }, i) => offset < ends[i].offset && firstRow < ends[i].firstRow,
    )
  );
}

/** The index is optional, so a damaged one is passed over like one that is not there. */
async function startsFromIndex(
  { file, groupIndex, groupRows }: ParquetLocation,
  chunk: Chunk,
  signal: AbortSignal,
): Promise<PageStart[] | undefined> {
  const group = (await openParquet(file, signal)).rowGroups[groupIndex];
  const stated = group.findChunk(({ pages }) =>
    [pages?.dictionaryOffset, pages?.dataOffset].includes(chunk.offset),
  );
  const [at, size] = [stated?.indexOffset, stated?.indexSize].map(Number);
  if (!(at > 0 && size > 0 && size < chunk.size && at + size <= file.size)) return undefined;
  const bytes = await withFile(file, (read) => read(at, new Uint8Array(size)), signal);
  try {
    const pages = readOffsetIndex({ view: new DataView(bytes.buffer), offset: 0 }).page_locations;
    const starts = pages.map((page) => ({
      offset: Number(page.offset),
      firstRow: Number(page.first_row_index),
    }));
    return isSound(starts, chunk, groupRows) ? starts : undefined;
  } catch {
    return undefined;
  }
}

/** Each header says where the next one is, so each costs a round trip. */
function isQuickerWhole({ pages, bytesLeft }: PageWalk, chunk: Chunk): boolean {
  if (chunk.size <= SMALL_CHUNK_BYTES) return true;
  const last = pages.at(-1);
  if (!last?.rowCount || chunk.size > MOST_KEPT_BYTES / 2) return false;
  const pageBytes = last.header.compressed_page_size;
  const hops = pages.length + bytesLeft / pageBytes;
  return hops > (pageBytes < LARGE_PAGE_BYTES ? MOST_SMALL_HOPS : MOST_LARGE_HOPS);
}

function walkPages(
  file: FileRef,
  chunk: Chunk,
  groupRows: number,
  signal: AbortSignal,
): Promise<Page[]> {
  const walk = new PageWalk(chunk, groupRows);
  return withFile(
    file,
    async (read) => {
      while (!walk.isDone) {
        if (isQuickerWhole(walk, chunk)) {
          const [whole] = await fetchSharedSpans(file, [chunk], signal);
          return pagesIn(whole, chunk, groupRows);
        }
        walk.add(await readHeader(read, walk));
      }
      return walk.pages;
    },
    signal,
  );
}

async function startsFromHeaders(
  { file, groupRows }: ParquetLocation,
  chunk: Chunk,
  signal: AbortSignal,
): Promise<PageStart[]> {
  const pages = await walkPages(file, chunk, groupRows, signal);
  return pages.flatMap(({ firstRow, rowCount }, i) =>
    rowCount > 0 ? { offset: i > 0 ? endOf(pages[i - 1]) : chunk.offset, firstRow } : [],
  );
}

// A job refers to its file, which may hold a whole download, so it must not outlast the run by much.
const known = new LRUCache<string, SharedJob<PageStart[]>>({
  max: 4096,
  ttl: 10_000,
  ttlAutopurge: true,
  updateAgeOnGet: true,
});

/** The pages of a flat column in a remote file, found once for all pieces of its row group. */
export function pageStartsOf(
  location: ParquetLocation,
  chunk: Chunk,
  signal: AbortSignal,
): Promise<PageStart[]> {
  const key = `${chunk.offset}:${location.file.path}`;
  const job =
    known.get(key) ??
    new SharedJob(
      async (anyWaiting) =>
        (await startsFromIndex(location, chunk, anyWaiting)) ??
        startsFromHeaders(location, chunk, anyWaiting),
    );
  known.set(key, job);
  return job.join(signal);
}
