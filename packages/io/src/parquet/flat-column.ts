import type { ReadContext } from '@ballpark/core';
import type { ReadBytes } from '../bytes/byte-source.js';
import { codecFor, type FetchedPages } from './inflate-ahead.js';
import type { ParquetLocation, StoredColumn } from './location.js';
import { PageDecoder } from './page-decoder.js';
import { PagedColumn, type FetchedColumn } from './paged-column.js';
import {
  bodyOf,
  endOf,
  isDictionary,
  pagesIn,
  readPages,
  type Page,
  type Window,
} from './pages.js';
import { SharedStretch } from './run-cache.js';

/** What the columns of one partition are fetched with. */
export interface Fetching extends ReadContext {
  readonly location: ParquetLocation;
  readonly read: ReadBytes;
}

/** Reads a column's bytes, and decodes none of them yet. */
export type ColumnFetcher = (stored: StoredColumn, fetching: Fetching) => Promise<FetchedColumn>;

export async function readWindow(
  { read, arena }: Fetching,
  offset: number,
  size: number,
): Promise<Window> {
  return { offset, bytes: await read(offset, arena.allocate(Uint8Array, size)) };
}

async function decoderFor(
  { type, node, chunks }: StoredColumn,
  fetched: () => FetchedPages,
): Promise<PageDecoder> {
  const { element } = node;
  const depths = { repetition: 0, definition: Number(element.repetition_type === 'OPTIONAL') };
  return new PageDecoder({ element, type }, await codecFor(chunks[0].codec, fetched), depths);
}

/** Makes the column when it is first asked for, so that damage fails only a query that decodes it. */
function onDemand(make: () => PagedColumn): FetchedColumn {
  let column: PagedColumn | undefined;
  return {
    whole: () => (column ??= make()).whole(),
    pick: (rows) => (column ??= make()).pick(rows),
  };
}

function readDictionaries(decoder: PageDecoder, pages: readonly Page[], window: Window): void {
  for (const page of pages.filter(isDictionary))
    decoder.readDictionary(page.header, bodyOf(page, window));
}

const fetchWholeChunk: ColumnFetcher = async (stored, fetching) => {
  const [chunk] = stored.chunks;
  const window = await readWindow(fetching, chunk.offset, chunk.size);
  const pages = (): Page[] => pagesIn(window, chunk, fetching.location.groupRows);
  const decoder = await decoderFor(stored, () => [[pages(), window]]);
  return onDemand(() => {
    const all = pages();
    readDictionaries(decoder, all, window);
    const data = all.flatMap((page) => (page.rowCount > 0 ? { page } : []));
    return new PagedColumn(decoder, data, window, fetching.location);
  });
};

const fetchSomePages: ColumnFetcher = async (stored, fetching) => {
  const { location, read, runId } = fetching;
  const { file, groupRows, start, end } = location;
  const all = await readPages(file, read, stored.chunks[0], groupRows, runId);
  const needed = all
    .filter(
      ({ firstRow, rowCount }) => rowCount > 0 && firstRow < end && firstRow + rowCount > start,
    )
    .map((page) => ({
      page,
      shared:
        page.rowCount > end - start ? new SharedStretch(runId, file.path, page.offset) : undefined,
    }));
  const covering = async (pages: readonly Page[]): Promise<Window> => {
    const offset = pages[0]?.offset ?? 0;
    return readWindow(
      fetching,
      offset,
      pages.length > 0 ? endOf(pages[pages.length - 1]) - offset : 0,
    );
  };
  const undecoded = needed.filter(({ shared }) => !shared?.known).map(({ page }) => page);
  const dictionaries = undecoded.length > 0 ? all.filter(isDictionary) : [];
  const [dictionaryBytes, dataBytes] = [await covering(dictionaries), await covering(undecoded)];
  const decoder = await decoderFor(stored, () => [
    [dictionaries, dictionaryBytes],
    [undecoded, dataBytes],
  ]);

  return onDemand(() => {
    readDictionaries(decoder, dictionaries, dictionaryBytes);
    return new PagedColumn(decoder, needed, dataBytes, location);
  });
};

export const fetchFlatColumn: ColumnFetcher = (stored, fetching) => {
  const { start, end, groupRows } = fetching.location;
  return (end - start === groupRows ? fetchWholeChunk : fetchSomePages)(stored, fetching);
};
