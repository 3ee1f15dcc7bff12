import {
  columnOf,
  constantColumn,
  numberColumn,
  typeName,
  type Column,
  type FlatColumn,
} from '@ballpark/core';
import { checkNestedValues } from '../nested-limits.js';
import type { BodyReader } from './body-reader.js';
import {
  checkedOffsets,
  entriesAndNull,
  evenOffsets,
  listColumn,
  spansColumn,
  structColumn,
} from './composites.js';
import { takesBytes, type Layout } from './layout.js';
import type { ArraySlice, StoredArray } from './location.js';
import { allBuffersOf, bitRange, valueRange } from './needed-bytes.js';
import { codedColumn, fixedWidthColumn, unpackBits } from './values.js';
import { viewColumn, viewedRanges } from './views.js';

type Decode = () => Column;

async function fetchEntries(
  body: BodyReader,
  layout: Layout,
  parts: readonly StoredArray[],
): Promise<Decode> {
  const form = `${parts.length} of ${typeName(layout.type)}`;
  const offset = parts[0]?.buffers.find(({ size }) => size > 0)?.offset;
  const shared = offset === undefined ? undefined : body.shared(offset, form);
  let entries = shared?.known;
  const decoders: Decode[] = [];
  if (!entries) body.announce(parts.flatMap(allBuffersOf), true);
  for (const array of entries ? [] : parts) {
    if (!takesBytes(layout)) checkNestedValues(array.length);
    decoders.push(await fetchSlice(body, layout, { array, start: 0, end: array.length }));
  }
  return () => {
    if (entries) return entries;
    entries = entriesAndNull(
      decoders.map((decode) => decode()),
      layout.type,
    );
    return shared?.keep(entries) ?? entries;
  };
}

function fetchChild(body: BodyReader, layout: Layout, slice: ArraySlice): Promise<Decode> {
  if (slice.end > slice.array.length) throw new Error('a nested value has too few parts');
  checkNestedValues(slice.end - slice.start);
  return fetchSlice(body, layout, slice);
}

/** Reads and checks the bytes of some rows, and gives the function that makes a column of them. */
export async function fetchSlice(
  body: BodyReader,
  layout: Layout,
  slice: ArraySlice,
): Promise<Decode> {
  const { kind, type, width, children, dictionary } = layout;
  const { array, start, end } = slice;
  const length = end - start;
  if (length === 0) return () => columnOf(type, []);
  if (kind === 'null') return () => constantColumn(type, null, length);
  const valid = array.hasNulls
    ? unpackBits(await body.bytes(slice, 0, bitRange(start, end)), start % 8, length)
    : undefined;
  const child = (i: number, from: number, to: number): Promise<Decode> =>
    fetchChild(body, children[i], { array: array.children[i], start: from, end: to });

  if (kind === 'struct') {
    const members: Decode[] = [];
    for (let i = 0; i < children.length; i++) members.push(await child(i, start, end));
    return () =>
      structColumn(
        members.map((decode) => decode()),
        length,
        valid,
      );
  }
  if (kind === 'fixedList') {
    const items = await child(0, start * width, end * width);
    return () => listColumn(items(), evenOffsets(start, end, width), valid);
  }

  const values = await body.bytes(slice, 1, valueRange(layout, start, end));
  if (dictionary) {
    const parts = array.dictionary ?? [];
    const entries =
      body.dictionaries.get(parts) ?? (await fetchEntries(body, dictionary.entries, parts));
    body.dictionaries.set(parts, entries);
    return () => {
      const column = codedColumn(values, width, entries() as FlatColumn, valid, dictionary.signed);
      if (!column) throw new Error('a code has no entry in its dictionary');
      return column;
    };
  }
  if (kind === 'bits') return () => numberColumn(unpackBits(values, start % 8, length), valid);
  if (kind === 'fixed') {
    return type.kind === 'binary'
      ? () => spansColumn(values, evenOffsets(start, end, width), valid)
      : () => fixedWidthColumn(values, width, type, valid);
  }
  if (kind === 'views') {
    const buffers = await body.viewed(slice, viewedRanges(values, array.buffers.length - 2, valid));
    return () => viewColumn(values, buffers, valid);
  }

  const offsets = checkedOffsets(values, width);
  if (kind === 'list') {
    const items = await child(0, offsets[0], offsets[length]);
    return () => listColumn(items(), offsets, valid);
  }
  const data = await body.bytes(slice, 2, [offsets[0], offsets[length]]);
  return () => spansColumn(data, offsets, valid);
}
