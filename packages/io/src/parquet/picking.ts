import type { Encoding } from 'hyparquet';
import type { FlatColumn } from '@ballpark/core';
import { firstBytes, onWorkbench, type Region, type Workbench } from '../wasm/workbench.js';
import { badCodes } from './encodings.js';
import type { PageParts } from './page-parts.js';
import { plainValues, widthOf, type Leaf } from './plain-values.js';

/** Ascending rows that all lie in one page, whose own first row has the number `firstRow`. */
export interface Picks {
  readonly rows: Int32Array;
  readonly firstRow: number;
}

const WIDEST_PICKED_VALUE = 16;

function placeRows(bench: Workbench, { buffer, byteOffset, byteLength }: Int32Array): number {
  return bench.place(new Uint8Array(buffer, byteOffset, byteLength)).at;
}

export function isAscending(rows: Int32Array): boolean {
  return onWorkbench(
    (bench) => bench.decoders.isAscending(placeRows(bench, rows), rows.length) > 0,
  );
}

export function isCoded(encoding: Encoding | undefined): boolean {
  return encoding === 'PLAIN_DICTIONARY' || encoding === 'RLE_DICTIONARY';
}

/** Whether a value can be found without reading those before it, in a page that has no nulls. */
export function isPickable(encoding: Encoding | undefined, { element }: Leaf): boolean {
  if (encoding !== 'PLAIN') return isCoded(encoding);
  const isFixed = element.type !== 'BOOLEAN' && element.type !== 'BYTE_ARRAY';
  return isFixed && widthOf(element) <= WIDEST_PICKED_VALUE;
}

export function pickPlain(
  bench: Workbench,
  { values, count }: PageParts,
  { rows, firstRow }: Picks,
  leaf: Leaf,
): FlatColumn {
  const width = widthOf(leaf.element);
  const { at } = firstBytes(values, width * count);
  const picked = bench.reserve(width * rows.length);
  bench.decoders.pickFixed(at, width, placeRows(bench, rows), rows.length, firstRow, picked.at);
  return plainValues(bench, picked, rows.length, leaf);
}

export function pickCodes(
  bench: Workbench,
  { at, size }: Region,
  width: number,
  { rows, firstRow }: Picks,
  limit: number,
): Int32Array {
  const rowsAt = placeRows(bench, rows);
  const codes = bench.produce(Int32Array, rows.length, (target) =>
    bench.decoders.pickHybrid(at, size, width, rowsAt, rows.length, firstRow, target, limit),
  );
  if (!codes) throw badCodes();
  return codes;
}
