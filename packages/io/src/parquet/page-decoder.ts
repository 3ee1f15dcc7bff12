import type { Encoding } from 'hyparquet';
import type { PageHeader } from 'hyparquet/src/types.js';
import {
  columnOf,
  concat,
  concatFlat,
  constantColumn,
  dictionaryColumn,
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
import { keeping, type Codec } from './codecs.js';
import { decodeValues, hybridValues } from './encodings.js';
import { countOnes, spreadCodes, spreadValues } from './nulls.js';
import { decompress, partsOf, type Depths, type PageParts } from './page-parts.js';
import { isCoded, isPickable, pickCodes, pickPlain, type Picks } from './picking.js';
import { plainValues, type Leaf } from './plain-values.js';
import { checkedValueCount } from './stated-counts.js';

/** A page of a nested column. Only the levels that reach the leaf have a value. */
export interface LevelledPage {
  readonly repetitions: Int32Array | undefined;
  readonly definitions: Int32Array | undefined;
  readonly values: Column;
}

function levelsIn(
  bench: Workbench,
  source: Region | undefined,
  depth: number,
  count: number,
): Int32Array | undefined {
  return source && hybridValues(bench, source, 32 - Math.clz32(depth), count, depth + 1);
}

function encodingOf(header: PageHeader): Encoding | undefined {
  return (header.data_page_header ?? header.data_page_header_v2)?.encoding;
}

function levelsOfNulls(bench: Workbench, { definitions, count }: PageParts): Region | undefined {
  const isFull = !definitions || bench.decoders.isAllOnes(definitions.at, definitions.size, count);
  return isFull ? undefined : definitions;
}

function widthAndCodes(bench: Workbench, values: Region): [width: number, codes: Region] {
  return [bench.bytes(firstBytes(values, 1))[0], afterBytes(values, 1)];
}

/** Decodes the pages of one leaf column in one row group. */
export class PageDecoder {
  #entries: FlatColumn | undefined;
  #entriesAndNull: FlatColumn | undefined;
  readonly #keepers = new Map<PageHeader, Codec>();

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
    const isText = this.leaf.element.type === 'BYTE_ARRAY' && encodingOf(header) === 'PLAIN';
    const codec = this.#codecFor(header, isText);
    return onWorkbench((bench) => {
      const parts = partsOf(bench, codec, this.depths, header, body);
      const levels = levelsOfNulls(bench, parts);
      if (!levels) return this.#decode(bench, parts, parts.count);
      const present = hybridValues(bench, levels, 1, parts.count, 2);
      return this.#decode(bench, parts, countOnes(present), present);
    });
  }

  /** Some of those rows, unless its encoding or its nulls make it necessary to read them all. */
  pickData(header: PageHeader, body: Uint8Array, picks: Picks): Column | undefined {
    if (!isPickable(encodingOf(header), this.leaf)) return undefined;
    const codec = this.#codecFor(header, true);
    return onWorkbench((bench) => {
      const parts = partsOf(bench, codec, this.depths, header, body);
      if (levelsOfNulls(bench, parts)) return undefined;
      if (!isCoded(parts.encoding)) return pickPlain(bench, parts, picks, this.leaf);
      const entries = this.#dictionary();
      const [width, source] = widthAndCodes(bench, parts.values);
      return dictionaryColumn(pickCodes(bench, source, width, picks, entries.length), entries);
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

  #dictionary(): FlatColumn {
    if (!this.#entries) throw new Error('a page refers to a dictionary that is not there');
    return this.#entries;
  }

  #codecFor(header: PageHeader, shouldKeep: boolean): Codec {
    if (shouldKeep && !this.#keepers.has(header)) this.#keepers.set(header, keeping(this.codec));
    return this.#keepers.get(header) ?? this.codec;
  }

  /** Reads `count` values, and spreads them over the rows that are `present` if that is given. */
  #decode(
    bench: Workbench,
    { encoding, values }: PageParts,
    count: number,
    present?: Int32Array,
  ): Column {
    if (count === 0) return constantColumn(this.leaf.type, null, present?.length ?? 0);
    if (!isCoded(encoding)) {
      const column = decodeValues(bench, encoding, values, count, this.leaf);
      return present ? spreadValues(column, present) : column;
    }
    const entries = this.#dictionary();
    const [width, source] = widthAndCodes(bench, values);
    const codes = hybridValues(bench, source, width, count, entries.length);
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
