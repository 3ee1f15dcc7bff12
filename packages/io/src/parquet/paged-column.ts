import { allocate, gathered, slice, type Column, type ColumnView } from '@ballpark/core';
import { joinText } from './join-text.js';
import type { RowSpan } from './location.js';
import type { PageDecoder } from './page-decoder.js';
import { bodyOf, type Page, type Window } from './pages.js';
import { isAscending } from './picking.js';
import type { SharedStretch } from './run-cache.js';

/** A partition's column, whose bytes are at hand. */
export interface FetchedColumn {
  whole(): Column;
  /** One or more of its rows, unless it is better to decode them all. */
  pick?(rows: Int32Array): ColumnView | undefined;
}

export interface DataPage {
  readonly page: Page;
  /** For a page that is larger than the partition. */
  readonly shared?: SharedStretch | undefined;
}

// Picking a row costs about as much as decoding this many in bulk.
const PICKING_COST = 4;

function countBelow(ascending: Int32Array, bound: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

function countedFrom(firstRow: number, rows: Int32Array): Int32Array {
  if (firstRow === 0) return rows;
  const shifted = allocate(Int32Array, rows.length);
  for (let i = 0; i < rows.length; i++) shifted[i] = rows[i] - firstRow;
  return shifted;
}

/** The pages of a flat column. None is decompressed twice, and none until one of its rows is wanted. */
export class PagedColumn implements FetchedColumn {
  readonly #decoded = new Map<Page, Column>();
  /** The cost of picking so far, in rows decoded in bulk. */
  #spent = 0;

  constructor(
    private readonly decoder: PageDecoder,
    private readonly pages: readonly DataPage[],
    private readonly window: Window,
    private readonly span: RowSpan,
  ) {}

  whole(): Column {
    const { start, end } = this.span;
    this.#spent = Infinity;
    const parts = this.pages.map((data) => {
      const { firstRow, rowCount } = data.page;
      const column = this.#columnOf(data);
      return slice(column, Math.max(0, start - firstRow), Math.min(rowCount, end - firstRow));
    });
    const isText = parts.length > 1 && parts.every((part) => part.kind === 'bytes');
    return isText ? joinText(parts) : this.decoder.join(parts);
  }

  pick(rows: Int32Array): ColumnView | undefined {
    const { start, end } = this.span;
    const length = end - start;
    if (this.#spent > length || rows[0] < 0 || rows[rows.length - 1] >= length) return undefined;
    const touched = this.pages.flatMap((data) => {
      const firstRow = data.page.firstRow - start;
      const [from, to] = [firstRow, firstRow + data.page.rowCount].map((row) =>
        countBelow(rows, row),
      );
      return from < to ? { data, firstRow, rows: rows.subarray(from, to) } : [];
    });
    const touchedRows = touched.reduce((sum, { data }) => sum + data.page.rowCount, 0);
    const cost = PICKING_COST * rows.length;
    if ((cost > length && 2 * touchedRows > length) || !isAscending(rows)) return undefined;
    this.#spent += cost;

    const views = touched.map(({ data, ...picks }): ColumnView => {
      const { page, shared } = data;
      const column =
        shared || this.#decoded.has(page)
          ? undefined
          : this.decoder.pickData(page.header, bodyOf(page, this.window), picks);
      if (column) return { column };
      return { column: this.#columnOf(data), rows: countedFrom(picks.firstRow, picks.rows) };
    });
    return views.length === 1 ? views[0] : { column: this.decoder.join(views.map(gathered)) };
  }

  #columnOf({ page, shared }: DataPage): Column {
    let column = shared?.known ?? this.#decoded.get(page);
    if (column) return column;
    column = this.decoder.readData(page.header, bodyOf(page, this.window));
    this.#decoded.set(page, column);
    return shared?.keep(column) ?? column;
  }
}
