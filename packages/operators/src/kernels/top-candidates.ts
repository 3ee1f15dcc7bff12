import {
  allocate,
  flatten,
  numberColumn,
  RowLoop,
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

/** Rows in their own order, among which are the first `count` in any order that starts with some key. */
export interface Candidates {
  /** Those that come before all of `tied`. */
  readonly ahead: Int32Array;
  /** Rows with one and the same key, so that further keys must choose among them. */
  readonly tied: Int32Array;
}

export function joinRows(first: Int32Array, second: Int32Array): Int32Array {
  const rows = allocate(Int32Array, first.length + second.length);
  rows.set(first);
  rows.set(second, first.length);
  return rows;
}

function rowsBy(order: Float64Array, comparison: '<' | '<=' | '===', bound: number): Int32Array {
  const [rows, count, loop] = [
    allocate(Int32Array, order.length),
    new Int32Array(1),
    new RowLoop(),
  ];
  const passes = `${loop.at(order)} ${comparison} ${loop.carry(Float64Array.of(bound))}`;
  loop.line(`if (${passes}) ${loop.at(rows, `${loop.carry(count)}++`)} = i;`).run(order.length);
  return rows.subarray(0, count[0]);
}

/** The `count`-th of a sample is a bound that the first `count` rows must all meet. */
export function topCandidates(key: SortColumn, count: number): Candidates | undefined {
  const { column } = key;
  if (count === 0 || column.length < count * LEAST_ROWS_PER_KEPT) return undefined;
  const order = coarseOrder(key);
  const step = Math.floor(Math.sqrt(order.length / count));
  const sample = allocate(Float64Array, Math.floor(order.length / step));
  for (let i = 0; i < sample.length; i++) sample[i] = order[i * step];
  const bound = sample.sort()[count - 1];
  const [ahead, none] = [rowsBy(order, '<', bound), new Int32Array(0)];
  if (ahead.length >= count) return { ahead, tied: none };
  const { kind } = column.kind === 'dictionary' ? column.entries : column;
  return kind === 'number' && Number.isFinite(bound)
    ? { ahead, tied: rowsBy(order, '===', bound) }
    : { ahead: rowsBy(order, '<=', bound), tied: none };
}

/** A few rows, in their own order, that include the first `count` of each group. It takes `count` steps a row at worst. */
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
