import { columnOf, slice, type Column, type Scalar } from '@ballpark/core';
import { readWindow, type ColumnFetcher } from './flat-column.js';
import { codecFor } from './inflate-ahead.js';
import type { StoredColumn } from './location.js';
import { AT_END, LeafCursor, type FetchedChunk } from './nested-leaf.js';
import { shapeOf } from './nested-shape.js';
import { pagesIn } from './pages.js';
import { SharedStretch } from './run-cache.js';

function assemble(
  { node, type }: StoredColumn,
  chunks: readonly FetchedChunk[],
  rows: number,
): Column {
  const { leaves, reader } = shapeOf(node);
  const cursors = leaves.map((leaf, i) => new LeafCursor(chunks[i], leaf, leaf.depths));
  const read = reader(cursors);
  const areAllAt = (level: number): boolean =>
    cursors.every(({ repetition }) => repetition === level);
  const values: Scalar[] = [];
  while (values.length < rows && areAllAt(0)) values.push(read());
  if (values.length < rows || !areAllAt(AT_END))
    throw new Error(`its levels do not make up its ${rows} rows`);
  return columnOf(type, values);
}

/** A nested row may span pages, so the pieces of a split row group share the whole chunk. */
export const fetchNestedColumn: ColumnFetcher = async (stored, fetching) => {
  const { file, groupRows, start, end } = fetching.location;
  const isSplit = end - start < groupRows;
  const shared = isSplit
    ? new SharedStretch(fetching.runId, file.path, stored.chunks[0].offset)
    : undefined;
  const known = shared?.known;
  if (known) return { whole: () => slice(known, start, end) };
  const chunks: FetchedChunk[] = [];
  for (const chunk of stored.chunks) {
    const window = await readWindow(fetching, chunk.offset, chunk.size);
    const codec = await codecFor(chunk.codec, () => [
      [pagesIn(window, chunk, chunk.valueCount), window],
    ]);
    chunks.push({ chunk, window, codec });
  }
  return {
    whole: () => {
      const all = assemble(stored, chunks, groupRows);
      return slice(shared?.keep(all) ?? all, start, end);
    },
  };
};
