import { dictionaryColumn, mapColumns, type Batch, type Column } from './column.js';
import { concatFlat } from './concat-flat.js';
import { onHeap } from './scratch.js';
import { flatten } from './take.js';

/** A copy on the heap that shares no memory with the column and holds little but its rows. */
export function copyColumn(column: Column): Column {
  if (column.kind === 'dictionary' && column.entries.length < column.length) {
    return onHeap(() => dictionaryColumn(column.codes.slice(), concatFlat([column.entries])));
  }
  const flat = flatten(column);
  return onHeap(() => concatFlat([flat]));
}

export function copyBatch(batch: Batch): Batch {
  return mapColumns(batch, batch.length, copyColumn);
}

/** Each buffer behind a column, once. */
export function buffersOf(column: Column): ArrayBufferLike[] {
  if (column.kind === 'dictionary') return [column.codes.buffer, ...buffersOf(column.entries)];
  const arrays = Object.values(column).filter((member) => ArrayBuffer.isView(member));
  return [...new Set(arrays.map((array) => array.buffer))];
}
