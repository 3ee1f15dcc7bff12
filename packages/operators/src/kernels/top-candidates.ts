import {
  allocate,
  flatten,
  numberColumn,
  takeFlat,
  type BytesColumn,
  type FlatColumn,
  type NumberColumn,
} from '@ballpark/core';
import type { Grouping } from './key-table.js';
import type { SortColumn } from './sort-rows.js';

// As many as a double holds exactly.
const PREFIX_BYTES = 6;
// With fewer rows than this for each one kept, a full sort is as quick.
const LEAST_ROWS_PER_KEPT = 16;

function prefixes({ data, starts, ends }: BytesColumn): Float64Array {
  const values = allocate(Float64Array, starts.length);
  for (let i = 0; i < starts.length; i++) {
    let prefix = 0;
    for (let at = starts[i]; at < starts[i] + PREFIX_BYTES; at++) {
      prefix = prefix * 256 + (at < ends[i] ? data[at] : 0);
    }
    values[i] = prefix;
  }
  return values;
}

function asNumbers(column: FlatColumn): ArrayLike<number> {
  if (column.kind === 'number') return column.values;
  if (column.kind === 'bytes') return prefixes(column);
  return Float64Array.from(column.values as ArrayLike<bigint>, (value) => Number(value));
}

/** A number for each row that never contradicts the key's order, though it may tie more often. */
function coarseOrder(key: SortColumn): Float64Array {
  const { column, descending, nullsFirst } = key;
  if (column.kind === 'dictionary' && column.entries.length < column.length) {
    const ofEntries = numberColumn(coarseOrder({ ...key, column: column.entries }));
    return (takeFlat(ofEntries, column.codes) as NumberColumn).values as Float64Array;
  }
  const flat = flatten(column);
  const [values, { valid }] = [asNumbers(flat), flat];
  const sign = descending ? -1 : 1;
  const order = allocate(Float64Array, values.length);
  for (let i = 0; i < order.length; i++)
    order[i] = sign * (Number.isNaN(values[i]) ? Infinity : values[i]);
  const ofNull = nullsFirst ? -Infinity : Infinity;
  if (valid) for (let i = 0; i < order.length; i++) if (valid[i] === 0) order[i] = ofNull;
  return order;
}

/**
 * A few rows, in their own order, that include the first `count` in any order that starts with this
 * key. The `count`-th of a sample is a bound that they must all meet.
 */
export function topCandidates(key: SortColumn, count: number): Int32Array | undefined {
  const { length } = key.column;
  if (count === 0 || length < count * LEAST_ROWS_PER_KEPT) return undefined;
  const order = coarseOrder(key);
  const step = Math.floor(Math.sqrt(length / count));
  const sample = allocate(Float64Array, Math.floor(length / step));
  for (let i = 0; i < sample.length; i++) sample[i] = order[i * step];
  const bound = sample.sort()[count - 1];
  const rows = allocate(Int32Array, length);
  let kept = 0;
  for (let i = 0; i < length; i++) if (order[i] <= bound) rows[kept++] = i;
  return rows.subarray(0, kept);
}

/** The same for the first `count` of each group. It takes `count` steps a row at worst. */
export function topCandidatesByGroup(
  key: SortColumn,
  { groups, firstRows }: Grouping,
  count: number,
): Int32Array | undefined {
  const { length } = key.column;
  if (length < 2 * count * firstRows.length) return undefined;
  const order = coarseOrder(key);
  // Each group's least values so far, in rising order.
  const least = allocate(Float64Array, count * firstRows.length).fill(Infinity);
  for (let i = 0; i < length; i++) {
    const first = groups[i] * count;
    let place = first + count - 1;
    if (order[i] >= least[place]) continue;
    for (; place > first && least[place - 1] > order[i]; place--) least[place] = least[place - 1];
    least[place] = order[i];
  }
  const rows = allocate(Int32Array, length);
  let kept = 0;
  for (let i = 0; i < length; i++)
    if (order[i] <= least[(groups[i] + 1) * count - 1]) rows[kept++] = i;
  return rows.subarray(0, kept);
}
