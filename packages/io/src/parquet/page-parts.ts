import type { Encoding } from 'hyparquet';
import type { DataPageHeader, DataPageHeaderV2, PageHeader } from 'hyparquet/src/types.js';
import { afterBytes, firstBytes, type Region, type Workbench } from '../wasm/workbench.js';
import type { Codec } from './codecs.js';
import { unsupported } from '../damage.js';
import { lengthPrefixed } from './encodings.js';
import { checkedCount, checkedValueCount } from './stated-counts.js';

/** How many of the nodes on the way to a leaf are repeated, and how many may be absent. */
export interface Depths {
  readonly repetition: number;
  readonly definition: number;
}

/** A data page of either version, decompressed. Levels are absent where their depth is 0. */
export interface PageParts {
  readonly encoding: Encoding;
  /** Its values and its nulls. */
  readonly count: number;
  readonly repetitions: Region | undefined;
  readonly definitions: Region | undefined;
  readonly values: Region;
}

export function decompress(bench: Workbench, codec: Codec, body: Uint8Array, size: number): Region {
  if (!(size >= 0)) throw new Error('a page has an impossible size');
  // Some writers compress nothing to nothing, which is no valid stream.
  return size === 0 ? bench.reserve(0) : codec(bench, body, size);
}

function firstVersion(
  bench: Workbench,
  header: DataPageHeader,
  page: Region,
  depths: Depths,
): PageParts {
  let rest = page;
  const next = (depth: number, encoding: Encoding | undefined): Region | undefined => {
    if (depth === 0) return undefined;
    if (encoding !== 'RLE')
      throw unsupported(`The encoding ${encoding ?? 'that it uses'} for nulls and lists`);
    const [levels, after] = lengthPrefixed(bench, rest);
    rest = after;
    return levels;
  };
  const repetitions = next(depths.repetition, header.repetition_level_encoding);
  const definitions = next(depths.definition, header.definition_level_encoding);
  const count = checkedValueCount(header.num_values);
  return { encoding: header.encoding, count, repetitions, definitions, values: rest };
}

function secondVersion(
  header: DataPageHeaderV2,
  levels: Region,
  values: Region,
  depths: Depths,
): PageParts {
  const split = header.repetition_levels_byte_length;
  return {
    encoding: header.encoding,
    count: checkedValueCount(header.num_values),
    repetitions: depths.repetition > 0 ? firstBytes(levels, split) : undefined,
    definitions: depths.definition > 0 ? afterBytes(levels, split) : undefined,
    values,
  };
}

export function partsOf(
  bench: Workbench,
  codec: Codec,
  depths: Depths,
  {
    data_page_header: first,
    data_page_header_v2: second,
    uncompressed_page_size: size,
  }: PageHeader,
  body: Uint8Array,
): PageParts {
  if (first) return firstVersion(bench, first, decompress(bench, codec, body, size), depths);
  if (!second) throw new Error('a data page has no header');
  const levelsEnd =
    checkedCount(second.repetition_levels_byte_length) +
    checkedCount(second.definition_levels_byte_length);
  if (levelsEnd > body.length) throw new Error('levels overrun their page');
  const stored = body.subarray(levelsEnd);
  const values =
    second.is_compressed === false
      ? bench.place(stored)
      : decompress(bench, codec, stored, size - levelsEnd);
  return secondVersion(second, bench.place(body.subarray(0, levelsEnd)), values, depths);
}
