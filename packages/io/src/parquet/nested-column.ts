import type { DecodedArray, SchemaTree } from 'hyparquet';
import { assembleNested } from 'hyparquet/src/assemble.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { columnOf, slice, type Column } from '@ballpark/core';
import { loadCodec } from './codecs.js';
import { readWindow, type ColumnFetcher } from './flat-column.js';
import type { StoredColumn } from './location.js';
import { readNestedLeaf, type FetchedChunk } from './nested-leaf.js';
import { memberKey, shapeOf } from './nested-shape.js';
import { SharedStretch } from './run-cache.js';
import { leafType, leavesOf } from './schema.js';

// hyparquet assembles the levels. It is given the schema without names or annotations, since it
// would turn a map's keys into text, and trip over a member called "__proto__".
function stripped({ element, children, count }: SchemaTree, path: string[]): SchemaTree {
  const { repetition_type = 'REQUIRED' } = element;
  return {
    count,
    path,
    element: { name: path[path.length - 1], repetition_type },
    children: children.map((child, i) => stripped(child, [...path, memberKey(i)])),
  };
}

const ROOT: SchemaTree = {
  count: 0,
  path: [],
  children: [],
  element: { name: '', repetition_type: 'REQUIRED' },
};

function pathsToLeaves(node: SchemaTree): SchemaTree[][] {
  if (node.children.length === 0) return [[node]];
  return node.children.flatMap(pathsToLeaves).map((path) => [node, ...path]);
}

function assemble(
  { node, type }: StoredColumn,
  chunks: readonly FetchedChunk[],
  rows: number,
): Column {
  const plain = stripped(node, ['column']);
  const leaves = leavesOf(node).map(({ element }) => ({ element, type: leafType(element) }));
  const values = new Map<string, DecodedArray>(
    pathsToLeaves(plain).map((nodes, i) => [
      nodes[nodes.length - 1].path.join('.'),
      readNestedLeaf(chunks[i], leaves[i], [ROOT, ...nodes]),
    ]),
  );
  assembleNested(values, plain, DEFAULT_PARSERS);
  const assembled = values.get('column') as unknown[];
  if (assembled.length !== rows) throw new Error(`it holds ${assembled.length} of ${rows} rows`);
  return columnOf(type, assembled.map(shapeOf(node).convert));
}

/** A nested row may span pages, so the pieces of a split row group share the whole chunk. */
export const fetchNestedColumn: ColumnFetcher = async (stored, fetching) => {
  const { file, groupRows, start, end } = fetching.location;
  const isSplit = end - start < groupRows;
  const shared = isSplit
    ? new SharedStretch(fetching.runId, file.path, stored.chunks[0].offset)
    : undefined;
  const known = shared?.known;
  if (known) return () => slice(known, start, end);
  const chunks: FetchedChunk[] = [];
  for (const chunk of stored.chunks) {
    const window = await readWindow(fetching, chunk.offset, chunk.size);
    chunks.push({ chunk, window, codec: await loadCodec(chunk.codec) });
  }
  return () => {
    const whole = assemble(stored, chunks, groupRows);
    return slice(shared?.keep(whole) ?? whole, start, end);
  };
};
