import type { PageHeader } from 'hyparquet/src/types.js';
import {
  allocate,
  columnOf,
  concat,
  concatFlat,
  constantColumn,
  dictionaryColumn,
  takeFlat,
  type Column,
  type FlatColumn,
} from '@ballpark/core';
import {
  afterBytes,
  firstBytes,
  onWorkbench,
  type Region,
  type Workbench,
} from '../wasm/workbench.js';
import type { Codec } from './codecs.js';
import { decodeValues, hybridValues } from './encodings.js';
import { decompress, partsOf, type Depths, type PageParts } from './page-parts.js';
import { plainValues, type Leaf } from './plain-values.js';
import { checkedValueCount } from './stated-counts.js';

/** A page of a nested column. Only the levels that reach the leaf have a value. */
export interface LevelledPage {
  readonly repetitions: Int32Array | undefined;
  readonly definitions: Int32Array | undefined;
  readonly values: Column;
}

function countOnes(flags: Int32Array): number {
  let count = 0;
  for (let i = 0; i < flags.length; i++) count += flags[i];
  return count;
}

function levelsIn(
  bench: Workbench,
  source: Region | undefined,
  depth: number,
  count: number,
): Int32Array | undefined {
  return source && hybridValues(bench, source, 32 - Math.clz32(depth), count, depth + 1);
}

function spreadCodes(codes: Int32Array, present: Int32Array, nullCode: number): Int32Array {
  const spread = allocate(Int32Array, present.length);
  for (let row = 0, next = 0; row < present.length; row++) {
    spread[row] = present[row] === 1 ? codes[next++] : nullCode;
  }
  return spread;
}

/** Puts nulls between the values. A null row holds some other row's number, or no text. */
function spreadValues(values: FlatColumn, present: Int32Array): FlatColumn {
  const rows = allocate(Int32Array, present.length);
  for (let row = 0, next = 0; row < present.length; next += present[row++])
    rows[row] = next * present[row];
  const valid = allocate(Uint8Array, present.length);
  valid.set(present);
  const column = takeFlat(values, rows);
  if (column.kind === 'bytes') {
    for (let row = 0; row < valid.length; row++)
      if (valid[row] === 0) column.ends[row] = column.starts[row];
  }
  return { ...column, valid };
}

/** Decodes the pages of one leaf column in one row group. */
export class PageDecoder {
  #entries: FlatColumn | undefined;
  #entriesAndNull: FlatColumn | undefined;

  constructor(
    private readonly leaf: Leaf,
    private readonly codec: Codec,
    private readonly depths: Depths,
  ) {}

  readDictionary(header: PageHeader, body: Uint8Array): void {
    if (this.#entries) throw new Error('it has several dictionaries');
    this.#entries = onWorkbench((bench) => {
      const values = decompress(bench, this.codec, body, header.uncompressed_page_size);
      const count = checkedValueCount(header.dictionary_page_header?.num_values ?? 0);
      return plainValues(bench, values, count, this.leaf);
    });
  }

  /** The rows of a flat column's page. */
  readData(header: PageHeader, body: Uint8Array): Column {
    return onWorkbench((bench) => {
      const parts = partsOf(bench, this.codec, this.depths, header, body);
      const { definitions: levels, count } = parts;
      const hasNulls = levels && !bench.decoders.isAllOnes(levels.at, levels.size, count);
      if (!hasNulls) return this.#decode(bench, parts, count);
      const present = hybridValues(bench, levels, 1, count, 2);
      return this.#decode(bench, parts, countOnes(present), present);
    });
  }

  readWithLevels(header: PageHeader, body: Uint8Array): LevelledPage {
    return onWorkbench((bench) => {
      const { repetition, definition } = this.depths;
      const parts = partsOf(bench, this.codec, this.depths, header, body);
      const repetitions = levelsIn(bench, parts.repetitions, repetition, parts.count);
      const definitions = levelsIn(bench, parts.definitions, definition, parts.count);
      const count = definitions?.reduce((sum, level) => sum + Number(level === definition), 0);
      return { repetitions, definitions, values: this.#decode(bench, parts, count ?? parts.count) };
    });
  }

  /** Reads `count` values, and spreads them over the rows that are `present` if that is given. */
  #decode(
    bench: Workbench,
    { encoding, values }: PageParts,
    count: number,
    present?: Int32Array,
  ): Column {
    if (count === 0) return constantColumn(this.leaf.type, null, present?.length ?? 0);
    if (encoding !== 'PLAIN_DICTIONARY' && encoding !== 'RLE_DICTIONARY') {
      const column = decodeValues(bench, encoding, values, count, this.leaf);
      return present ? spreadValues(column, present) : column;
    }
    const entries = this.#entries;
    if (!entries) throw new Error('a page refers to a dictionary that is not there');
    const [width] = bench.bytes(firstBytes(values, 1));
    const codes = hybridValues(bench, afterBytes(values, 1), width, count, entries.length);
    if (!present) return dictionaryColumn(codes, entries);
    this.#entriesAndNull ??= concatFlat([entries, columnOf(this.leaf.type, [null])]);
    return dictionaryColumn(spreadCodes(codes, present, entries.length), this.#entriesAndNull);
  }

  /** Joins pages, on a single dictionary if they all have it. */
  join(pages: readonly Column[]): Column {
    const withNull = this.#entriesAndNull;
    return concat(
      pages.map((page) =>
        withNull && page.kind === 'dictionary' && page.entries === this.#entries
          ? dictionaryColumn(page.codes, withNull)
          : page,
      ),
    );
  }
}
