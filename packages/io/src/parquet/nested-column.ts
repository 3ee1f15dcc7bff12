import type { DecodedArray, SchemaElement, SchemaTree } from 'hyparquet';
import { assembleNested } from 'hyparquet/src/assemble.js';
import { readColumn } from 'hyparquet/src/column.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { columnOf, floorDivide, slice, toWhole, type Column, type Scalar } from '@ballpark/core';
import { onWorkbench } from '../wasm/workbench.js';
import { byteArrayReader } from './byte-array-types.js';
import { loadCodec, type Codec } from './codecs.js';
import { readWindow, type ColumnFetcher } from './flat-column.js';
import type { StoredColumn } from './location.js';
import { shapeOf } from './nested-shape.js';
import { SharedStretch } from './run-cache.js';
import { leafType, leavesOf } from './schema.js';

// hyparquet assembles the levels. It is given the schema without names or annotations, since it
// would round decimals and timestamps, and trip over a member called "__proto__".
function stripped({ element, children, count }: SchemaTree, path: string[]): SchemaTree {
  const { type, type_length, repetition_type } = element;
  return {
    count,
    path,
    element: { name: path[path.length - 1], type, type_length, repetition_type },
    children: children.map((child, i) => stripped(child, [...path, String(i)])),
  };
}

const ROOT: SchemaTree = {
  count: 0,
  path: [],
  children: [],
  element: { name: '', repetition_type: 'REQUIRED' },
};
const PARSERS = {
  ...DEFAULT_PARSERS,
  timestampFromNanoseconds: (nanos: bigint) => floorDivide(nanos, 1000n),
};

function pathsToLeaves(node: SchemaTree): SchemaTree[][] {
  if (node.children.length === 0) return [[node]];
  return node.children.flatMap(pathsToLeaves).map((path) => [node, ...path]);
}

function physicalToScalar(element: SchemaElement): (value: unknown) => Scalar {
  const type = leafType(element);
  const fromBytes = byteArrayReader({ element, type });
  const isUnsigned = type.kind === 'integer' && !type.signed;
  const convert = (value: unknown): Scalar => {
    if (value === null || value === undefined) return null;
    if (Array.isArray(value)) return value.map(convert);
    if (typeof value === 'bigint') return toWhole(isUnsigned ? BigInt.asUintN(64, value) : value);
    if (typeof value !== 'object') return isUnsigned ? Number(value) >>> 0 : Number(value);
    // A copy, since the bytes may be the task's scratch memory or a whole page.
    return fromBytes ? fromBytes(value as Uint8Array) : (value as Uint8Array).slice();
  };
  return convert;
}

function readLeaf(
  bytes: Uint8Array,
  schemaPath: SchemaTree[],
  codec: Codec,
  rows: number,
): unknown[] {
  const { element, path } = schemaPath[schemaPath.length - 1];
  const decompress = (compressed: Uint8Array, size: number): Uint8Array =>
    size === 0
      ? new Uint8Array(0)
      : onWorkbench((bench) => bench.bytes(codec(bench, compressed, size)).slice());
  const { data } = readColumn(
    { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 },
    { groupStart: 0, selectStart: 0, selectEnd: rows, groupRows: rows },
    {
      pathInSchema: path,
      type: element.type ?? 'BYTE_ARRAY',
      element,
      schemaPath: [ROOT, ...schemaPath],
      parsers: PARSERS,
      utf8: false,
      // The name only picks our function, which knows the real codec.
      codec: 'GZIP',
      compressors: { GZIP: decompress },
    },
  );
  return data.flatMap((values) => Array.from<unknown>(values));
}

function assemble(
  { node, type }: StoredColumn,
  chunks: readonly [Uint8Array, Codec][],
  rows: number,
): Column {
  const plain = stripped(node, ['column']);
  const elements = leavesOf(node).map((leaf) => leaf.element);
  const values = new Map<string, DecodedArray>(
    pathsToLeaves(plain).map((schemaPath, i) => [
      schemaPath[schemaPath.length - 1].path.join('.'),
      readLeaf(chunks[i][0], schemaPath, chunks[i][1], rows).map(physicalToScalar(elements[i])),
    ]),
  );
  assembleNested(values, plain, PARSERS);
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
  const chunks: [Uint8Array, Codec][] = [];
  for (const { offset, size, codec } of stored.chunks) {
    chunks.push([(await readWindow(fetching, offset, size)).bytes, await loadCodec(codec)]);
  }
  return () => {
    const whole = assemble(stored, chunks, groupRows);
    return slice(shared?.keep(whole) ?? whole, start, end);
  };
};
