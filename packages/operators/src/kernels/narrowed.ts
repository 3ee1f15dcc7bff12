import { allocate, flatten, numberColumn, RowLoop, type Column } from '@ballpark/core';
import { boundsOf } from './bounds.js';

/** A column of whole numbers in the narrowest array that holds them. Any other stays as it is. */
export function narrowed(column: Column): Column {
  if (column.kind === 'dictionary') {
    if (column.entries.kind !== 'number') return column;
    if (column.entries.length > column.length) return narrowed(flatten(column));
    return flatten({ ...column, entries: flatten(narrowed(column.entries)) });
  }
  if (column.kind !== 'number' || column.isApproximate || column.length === 0) return column;
  const { values, valid, length } = column;
  const [least, greatest] = boundsOf(values);
  const bytes =
    least >= 0 && greatest < 256 ? 1 : least >= -(2 ** 31) && greatest < 2 ** 31 ? 4 : 8;
  if (bytes >= values.BYTES_PER_ELEMENT) return column;
  const narrow = bytes === 1 ? allocate(Uint8Array, length) : allocate(Int32Array, length);
  const loop = new RowLoop();
  loop.line(`${loop.at(narrow)} = ${loop.at(values)};`).run(length);
  return numberColumn(narrow, valid);
}
