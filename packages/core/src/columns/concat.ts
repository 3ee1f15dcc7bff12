import type { NamedType } from '../types/data-type.js';
import {
  columnIn,
  dictionaryColumn,
  totalLength,
  type Batch,
  type BytesColumn,
  type Column,
  type DictionaryColumn,
  type FlatColumn,
} from './column.js';
import { concatFlat, concatSpans } from './concat-flat.js';
import { RowLoop } from './row-loop.js';
import { columnOf } from './scalars.js';
import { allocate } from './scratch.js';
import { flatten } from './take.js';

/** Joins one or more columns of one type end to end, however each is stored. */
export function concat(parts: readonly Column[]): Column {
  if (parts.length === 1) return parts[0];
  if (parts.every((part) => part.kind === 'dictionary')) {
    const dictionaries = [...new Set(parts.map((part) => part.entries))];
    if (dictionaries.length === 1 || totalLength(dictionaries) < totalLength(parts)) {
      return concatDictionaries(parts, dictionaries);
    }
  }
  const flat = parts.map(flatten);
  const [first] = flat;
  const sharesText =
    first.kind === 'bytes' && (flat as BytesColumn[]).every(({ data }) => data === first.data);
  return sharesText ? concatSpans(flat as BytesColumn[]) : concatFlat(flat);
}

export function concatBatches(fields: readonly NamedType[], batches: readonly Batch[]): Batch {
  const joined = ({ name, type }: NamedType): Column =>
    batches.length ? concat(batches.map((batch) => columnIn(batch, name))) : columnOf(type, []);
  return {
    length: totalLength(batches),
    columns: new Map(fields.map((field) => [field.name, joined(field)])),
  };
}

function concatDictionaries(parts: readonly DictionaryColumn[], all: FlatColumn[]): Column {
  const firstCodes = new Map<FlatColumn, number>();
  all.reduce((first, entries) => (firstCodes.set(entries, first), first + entries.length), 0);
  const codes = allocate(Int32Array, totalLength(parts));
  let row = 0;
  for (const part of parts) {
    codes.set(part.codes, row);
    const shift = firstCodes.get(part.entries);
    const loop = new RowLoop();
    if (shift)
      loop.line(`${loop.at(codes.subarray(row))} += ${loop.bindInt(shift)};`).run(part.length);
    row += part.length;
  }
  return dictionaryColumn(codes, all.length === 1 ? all[0] : concatFlat(all));
}
