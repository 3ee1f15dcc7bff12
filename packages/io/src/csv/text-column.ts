import {
  BytesBuilder,
  bytesColumn,
  compareBytes,
  dictionaryColumn,
  encodeUtf8,
  type Arena,
  type BytesColumn,
  type Column,
} from '@ballpark/core';
import type { Cells } from './cells.js';
import { Kind } from './kinds.js';
import { SPACE, type Layout } from './layout.js';
import { cellBytes } from './row-scanner.js';
import { keep } from './typed-column.js';

/** Text of so many bytes with one space at one end was probably cut out of something longer. */
const PROSE_BYTES = 16;
const MOST_ENTRIES = 1 << 14;

/** Whether some of these rows are `padded` or `prose`. */
export function spacingOf({ bytes, spans, layout }: Cells, rows: Int32Array): number {
  if (layout.trim !== undefined) return 0;
  let kinds = 0;
  for (let i = 0; i < rows.length; i++) {
    const start = spans[2 * rows[i]];
    const end = spans[2 * rows[i] + 1];
    if (end < 0 || (start > 0 && bytes[start - 1] === layout.quote)) continue;
    const leads = bytes[start] === SPACE;
    const trails = bytes[end - 1] === SPACE;
    if (!leads && !trails) continue;
    const isSingle = leads !== trails && bytes[leads ? start + 1 : end - 2] !== SPACE;
    kinds |= Kind.padded | (isSingle && end - start >= PROSE_BYTES ? Kind.prose : 0);
  }
  return kinds;
}

function unescaped(
  { data, starts, ends, valid, length }: BytesColumn,
  layout: Layout,
): BytesColumn {
  const builder = new BytesBuilder(length);
  for (let i = 0; i < length; i++) {
    if (ends[i] >= 0) builder.push(data, starts[i], ends[i]);
    else {
      const plain = cellBytes(data, starts[i], ends[i], layout);
      builder.push(plain, 0, plain.length);
    }
  }
  return builder.finish(valid);
}

/** All rows, or else a null and then the rows given. */
function spansOf(
  cells: Cells,
  rows: Int32Array | undefined,
  trims: boolean,
  arena: Arena,
): BytesColumn {
  const { bytes, spans, layout } = cells;
  const length = rows ? rows.length + 1 : cells.length;
  const [starts, ends] = [arena.allocate(Int32Array, length), arena.allocate(Int32Array, length)];
  const valid = arena.allocate(Uint8Array, length);
  if (rows) starts[0] = ends[0] = valid[0] = 0;
  let hasEscapes = false;
  for (let i = rows ? 1 : 0; i < length; i++) {
    const row = rows ? rows[i - 1] : i;
    let start = spans[2 * row];
    let end = spans[2 * row + 1];
    if (end < 0) hasEscapes = true;
    else if (trims && bytes[start - 1] !== layout.quote) {
      while (start < end && bytes[start] === SPACE) start++;
      while (start < end && bytes[end - 1] === SPACE) end--;
    }
    starts[i] = start;
    ends[i] = end;
    valid[i] = start === end ? 0 : 1;
  }
  const raw = bytesColumn(bytes, starts, ends);
  const column = hasEscapes ? unescaped(raw, layout) : raw;
  for (const word of (layout.nullValues ?? []).map(encodeUtf8)) {
    for (let i = 0; i < length; i++)
      if (compareBytes(column.data, column.starts[i], column.ends[i], word, 0, word.length) === 0)
        valid[i] = 0;
  }
  return bytesColumn(
    column.data,
    column.starts,
    column.ends,
    valid.includes(0) ? valid : undefined,
  );
}

/** The open column as text: a dictionary if its values repeat, and otherwise spans of the bytes. */
export function textColumn(
  cells: Cells,
  trims: boolean,
  arena: Arena,
): { column: Column; kinds: number } {
  const firsts = cells.distinct(Math.min(cells.length >> 2, MOST_ENTRIES));
  const text = spansOf(cells, firsts, trims, arena);
  return {
    column: firsts
      ? dictionaryColumn(keep(arena, Int32Array, cells.codes, cells.length), text)
      : text,
    kinds: spacingOf(cells, firsts ?? cells.pending),
  };
}
