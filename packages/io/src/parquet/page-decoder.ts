import type { Encoding } from 'hyparquet';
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
import { unsupported } from './damage.js';
import { decodeValues, hybridValues, lengthPrefixed } from './encodings.js';
import { plainValues, type Leaf } from './plain-values.js';

/** A data page of either version, decompressed. */
interface PageParts {
  readonly encoding: Encoding;
  readonly rowCount: number;
  /** A bit for each row that is 0 for null. Absent for a required column. */
  readonly levels: Region | undefined;
  readonly values: Region;
}

function countOnes(flags: Int32Array): number {
  let count = 0;
  for (let i = 0; i < flags.length; i++) count += flags[i];
  return count;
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

/** Decodes the pages of one flat column in one row group. */
export class PageDecoder {
  #entries: FlatColumn | undefined;
  #entriesAndNull: FlatColumn | undefined;

  constructor(
    private readonly leaf: Leaf,
    private readonly codec: Codec,
  ) {}

  readDictionary(header: PageHeader, body: Uint8Array): void {
    this.#entries = onWorkbench((bench) => {
      const values = this.#decompress(bench, body, header.uncompressed_page_size);
      return plainValues(bench, values, header.dictionary_page_header?.num_values ?? 0, this.leaf);
    });
  }

  readData(header: PageHeader, body: Uint8Array): Column {
    return onWorkbench((bench) => this.#decode(bench, this.#partsOf(bench, header, body)));
  }

  #decode(bench: Workbench, { encoding, rowCount, levels, values }: PageParts): Column {
    const hasNulls = levels && !bench.decoders.isAllOnes(levels.at, levels.size, rowCount);
    const present = hasNulls ? hybridValues(bench, levels, 1, rowCount, 2) : undefined;
    const count = present ? countOnes(present) : rowCount;
    if (count === 0) return constantColumn(this.leaf.type, null, rowCount);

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

  #decompress(bench: Workbench, body: Uint8Array, size: number): Region {
    // Some writers compress nothing to nothing, which is no valid stream.
    return size === 0 ? bench.reserve(0) : this.codec(bench, body, size);
  }

  #partsOf(bench: Workbench, header: PageHeader, body: Uint8Array): PageParts {
    const isOptional = this.leaf.element.repetition_type === 'OPTIONAL';
    const {
      data_page_header: first,
      data_page_header_v2: second,
      uncompressed_page_size: size,
    } = header;
    if (second) {
      const levelsStart = second.repetition_levels_byte_length;
      const levelsEnd = levelsStart + second.definition_levels_byte_length;
      const stored = body.subarray(levelsEnd);
      return {
        encoding: second.encoding,
        rowCount: second.num_values,
        levels: isOptional ? bench.place(body.subarray(levelsStart, levelsEnd)) : undefined,
        values:
          second.is_compressed === false
            ? bench.place(stored)
            : this.#decompress(bench, stored, size - levelsEnd),
      };
    }
    if (!first) throw new Error('a data page has no header');
    if (isOptional && first.definition_level_encoding !== 'RLE') {
      throw unsupported(`The encoding ${first.definition_level_encoding} for nulls`);
    }
    const page = this.#decompress(bench, body, size);
    const [levels, values] = isOptional ? lengthPrefixed(bench, page) : [undefined, page];
    return { encoding: first.encoding, rowCount: first.num_values, levels, values };
  }
}
