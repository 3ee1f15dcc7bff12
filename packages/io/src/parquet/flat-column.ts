import { slice, type Column, type ReadContext } from '@ballpark/core';
import type { ReadBytes } from '../bytes/byte-source.js';
import { codecFor, type FetchedPages } from './inflate-ahead.js';
import type { ParquetLocation, StoredColumn } from './location.js';
import { PageDecoder } from './page-decoder.js';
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

/** Reads a column's bytes, and gives the function that decodes them. */
export type ColumnFetcher = (stored: StoredColumn, fetching: Fetching) => Promise<() => Column>;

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

const fetchWholeChunk: ColumnFetcher = async (stored, fetching) => {
  const [chunk] = stored.chunks;
  const window = await readWindow(fetching, chunk.offset, chunk.size);
  const pages = (): Page[] => pagesIn(window, chunk, fetching.location.groupRows);
  const decoder = await decoderFor(stored, () => [[pages(), window]]);
  return () =>
    decoder.join(
      pages().flatMap((page) => {
        if (isDictionary(page)) decoder.readDictionary(page.header, bodyOf(page, window));
        return page.rowCount > 0 ? decoder.readData(page.header, bodyOf(page, window)) : [];
      }),
    );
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

  return () => {
    for (const page of dictionaries)
      decoder.readDictionary(page.header, bodyOf(page, dictionaryBytes));
    const parts = needed.map(({ page, shared }) => {
      const decode = (): Column => decoder.readData(page.header, bodyOf(page, dataBytes));
      const whole = shared ? (shared.known ?? shared.keep(decode())) : decode();
      return slice(
        whole,
        Math.max(0, start - page.firstRow),
        Math.min(page.rowCount, end - page.firstRow),
      );
    });
    return decoder.join(parts);
  };
};

export const fetchFlatColumn: ColumnFetcher = (stored, fetching) => {
  const { start, end, groupRows } = fetching.location;
  return (end - start === groupRows ? fetchWholeChunk : fetchSomePages)(stored, fetching);
};
