import type { PageHeader } from 'hyparquet/src/types.js';
import { LRUCache } from 'lru-cache';
import type { ByteSpan, FileRef, ReadBytes, Window } from '../bytes/byte-source.js';
import type { Chunk, ChunkPart } from './location.js';
import { readPageHeader } from './page-header.js';
import { Thrift } from './thrift.js';

export interface Page {
  readonly header: PageHeader;
  /** Where its body starts in the file. */
  readonly offset: number;
  /** Its rows within the row group, or a nested leaf's levels. A dictionary has none. */
  readonly firstRow: number;
  readonly rowCount: number;
}

export type { Window };

const MOST_PAGE_BYTES = 1 << 30;
const HEADER_WINDOW_BYTES = 8 << 10;

export function isDictionary(page: Page): boolean {
  return page.header.type === 'DICTIONARY_PAGE';
}

export function endOf({ offset, header }: Page): number {
  return offset + header.compressed_page_size;
}

export function bodyOf(page: Page, { offset, bytes }: Window): Uint8Array {
  return bytes.subarray(page.offset - offset, endOf(page) - offset);
}

/** A damaged header can lack any field. */
function isCount(value: number): boolean {
  return Number.isInteger(value) && value >= 0;
}

function headerAt({ offset, bytes }: Window, at: number): [header: PageHeader, body: number] {
  const thrift = new Thrift(bytes, at - offset);
  return [readPageHeader(thrift) as PageHeader, offset + thrift.at];
}

/** Follows a chunk's pages, and checks that they hold exactly what the footer says. */
export class PageWalk {
  readonly pages: Page[] = [];
  next: number;
  #rows: number;

  constructor(
    private readonly chunk: ByteSpan,
    private readonly endRow: number,
    firstRow = 0,
  ) {
    this.#rows = firstRow;
    this.next = chunk.offset;
  }

  get bytesLeft(): number {
    return this.chunk.offset + this.chunk.size - this.next;
  }

  get isDone(): boolean {
    if (this.#rows === this.endRow) return true;
    if (this.bytesLeft > 0) return false;
    throw new Error(`its pages hold ${this.#rows} of ${this.endRow} values`);
  }

  add([header, offset]: [PageHeader, number]): void {
    const rowCount = (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
    const page = { header, offset, firstRow: this.#rows, rowCount };
    const { compressed_page_size: stored, uncompressed_page_size: size } = header;
    [this.next, this.#rows] = [endOf(page), this.#rows + rowCount];
    if (!(isCount(stored) && this.bytesLeft >= 0 && isCount(size) && size <= MOST_PAGE_BYTES)) {
      throw new Error('a page has an impossible size');
    }
    if (!(isCount(rowCount) && this.#rows <= this.endRow))
      throw new Error('its pages hold too many values');
    this.pages.push(page);
  }
}

/** The pages of a chunk that has been read whole. */
export function pagesIn(window: Window, chunk: Chunk, groupRows: number): Page[] {
  const walk = new PageWalk(chunk, groupRows);
  while (!walk.isDone) walk.add(headerAt(window, walk.next));
  return walk.pages;
}

const directories = new LRUCache<string, Page[]>({
  maxSize: 100_000,
  sizeCalculation: (pages) => pages.length,
});

export async function readHeader(
  read: ReadBytes,
  { next, bytesLeft }: PageWalk,
): Promise<[PageHeader, number]> {
  // A header does not state its own length, which long statistics can stretch.
  for (let size = HEADER_WINDOW_BYTES; ; size *= 16) {
    const bytes = await read(next, new Uint8Array(Math.min(size, bytesLeft)));
    try {
      return headerAt({ offset: next, bytes }, next);
    } catch (error) {
      if (size >= bytesLeft) throw error;
    }
  }
}

async function readPart(read: ReadBytes, part: ChunkPart): Promise<Page[]> {
  const dictionary = new PageWalk(part.dictionary, 0);
  if (dictionary.bytesLeft > 0) dictionary.add(await readHeader(read, dictionary));
  const data = new PageWalk(part.data, part.endRow, part.firstRow);
  while (!data.isDone) data.add(await readHeader(read, data));
  return [...dictionary.pages, ...data.pages];
}

/** The pages of a chunk that is too large to read whole, from their headers alone. */
export async function readPages(
  file: FileRef,
  read: ReadBytes,
  chunk: Chunk,
  groupRows: number,
  runId: string,
): Promise<Page[]> {
  if (chunk.part) return readPart(read, chunk.part);
  const key = `${file.isSettled ? file.version : runId}:${chunk.offset}:${file.path}`;
  const known = directories.get(key);
  if (known) return known;
  const walk = new PageWalk(chunk, groupRows);
  while (!walk.isDone) walk.add(await readHeader(read, walk));
  directories.set(key, walk.pages);
  return walk.pages;
}
