import { flatten, slice, widenColumn, type Column, type FlatColumn } from '@ballpark/core';
import { checkedBounds } from './bounds.js';
import { asDictionary } from './dictionary.js';
import type { Bytes, ColumnMetaData, Library, PageHeader } from './library.js';
import { plainBytes } from './plain.js';
import type { Leaf } from './schema.js';
import { mostLevelsOf, shred, type Shredded } from './shred.js';

const PAGE_VALUES = 20_480;

type Span = readonly [start: number, end: number];

/** The levels and the values of each page. A page starts where a row does. */
function* pagesOf(
  { definitions, repetitions, values }: Shredded,
  mostDefinition: number,
): Generator<[levels: Span, values: Span]> {
  const { length } = definitions;
  for (let start = 0, first = 0; start < length;) {
    let end = Math.min(length, start + PAGE_VALUES);
    while (end < length && repetitions && repetitions[end] > 0) end++;
    let last = first + end - start;
    if (values.length < length)
      for (let i = start; i < end; i++) if (definitions[i] < mostDefinition) last--;
    yield [
      [start, end],
      [first, last],
    ];
    [start, first] = [end, last];
  }
}

function bitsFor(most: number): number {
  return Math.max(1, 32 - Math.clz32(most));
}

/** Writes one leaf of a row group. The offset of `out` is that in the file. */
export function writeChunk(
  out: Bytes,
  column: Column,
  leaf: Leaf,
  library: Library,
): ColumnMetaData {
  const { element } = leaf;
  const most = mostLevelsOf(leaf);
  const shredded = shred(column, leaf);
  const { definitions, repetitions } = shredded;
  const values = widenColumn(shredded.values, leaf.type, leaf.storedType);
  const dictionary = element.type === 'BOOLEAN' ? undefined : asDictionary(values);
  const plain = dictionary?.entries ?? flatten(values);
  const bounds = checkedBounds(plain, leaf);
  const encoding = dictionary ? 'RLE_DICTIONARY' : 'PLAIN';

  const start = out.offset;
  let saved = 0;
  const writePage = (bytes: Uint8Array, header: Omit<PageHeader, `${string}_size`>): void => {
    const compressed = library.snappyCompress(bytes);
    const sizes = { uncompressed_page_size: bytes.length, compressed_page_size: compressed.length };
    library.writePageHeader(out, { ...header, ...sizes });
    out.appendBytes(compressed);
    saved += bytes.length - compressed.length;
  };
  const page = new library.ByteWriter();
  const appendLevels = (levels: Shredded['definitions'], span: Span, mostLevel: number): void => {
    const lengthAt = page.index;
    page.appendUint32(0);
    const given = new Int32Array(levels.subarray(...span));
    const length = library.writeRleBitPackedHybrid(page, given, bitsFor(mostLevel));
    page.view.setUint32(lengthAt, length, true);
  };

  if (dictionary) {
    const dictionary_page_header = { num_values: plain.length, encoding: 'PLAIN' } as const;
    writePage(plainBytes(plain, element), { type: 'DICTIONARY_PAGE', dictionary_page_header });
  }
  const dataStart = out.offset;
  for (const [levels, rows] of pagesOf(shredded, most.definition)) {
    page.index = 0;
    if (repetitions) appendLevels(repetitions, levels, most.repetition);
    appendLevels(definitions, levels, most.definition);
    if (dictionary) {
      const width = bitsFor(plain.length - 1);
      page.appendUint8(width);
      library.writeRleBitPackedHybrid(page, dictionary.codes.subarray(...rows), width);
    } else page.appendBytes(plainBytes(slice(plain, ...rows) as FlatColumn, element));
    const data_page_header = {
      num_values: levels[1] - levels[0],
      encoding,
      definition_level_encoding: 'RLE',
      repetition_level_encoding: 'RLE',
    } as const;
    writePage(page.getBytes(), { type: 'DATA_PAGE', data_page_header });
  }

  const null_count = BigInt(definitions.length - values.length);
  const distinct_count = dictionary && BigInt(plain.length);
  return {
    type: element.type ?? 'INT32',
    encodings: dictionary ? ['PLAIN', 'RLE', encoding] : ['PLAIN', 'RLE'],
    path_in_schema: [...leaf.path],
    codec: 'SNAPPY',
    num_values: BigInt(definitions.length),
    total_compressed_size: BigInt(out.offset - start),
    total_uncompressed_size: BigInt(out.offset - start + saved),
    data_page_offset: BigInt(dataStart),
    dictionary_page_offset: dictionary && BigInt(start),
    statistics: leaf.path.length === 1 ? { ...bounds, null_count, distinct_count } : undefined,
  };
}
