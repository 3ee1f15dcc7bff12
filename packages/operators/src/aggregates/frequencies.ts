import {
  allocate,
  flatten,
  INT32,
  numberColumn,
  roundEstimates,
  take,
  type Column,
  type DataType,
  type NumberColumn,
} from '@ballpark/core';
import { groupRows } from '../kernels/group-rows.js';
import { sortRows } from '../kernels/sort-rows.js';
import { weightedAt, type CollectorKind } from './accumulator.js';
import { resampleFrequencies } from './frequency-replicates.js';
import { addCounts, FrequencyTable } from './frequency-table.js';

// The state is three columns, with a row for each distinct value of each group: the group, the
// value, and how often it occurs.

/** Only the values nearest one end matter. */
interface Cutoff {
  readonly most: number;
  readonly isFromTop: boolean;
}

function presentRows(values: Column, rows: Int32Array): Int32Array {
  const { valid } = flatten(take(values, rows));
  const all = Int32Array.from(rows.keys());
  return valid ? all.filter((i) => valid[i] === 1) : all;
}

function nearestToEnd(
  [owners, values]: readonly Column[],
  type: DataType,
  { most, isFromTop }: Cutoff,
): Int32Array {
  const keys = [
    { column: owners, type: INT32, descending: false, nullsFirst: false },
    { column: values, type, descending: isFromTop, nullsFirst: false },
  ];
  const groups = (owners as NumberColumn).values;
  return sortRows(keys, owners.length).filter(
    (row, i, order) => i < most || groups[order[i - most]] !== groups[row],
  );
}

/** Places from an end count real rows, so a stratum's weight does not apply to them. */
export const unweightedFrequencies: CollectorKind = {
  width: 3,
  resample: (resampling, { args }) => resampleFrequencies(resampling, args[0].type),
  createCollector: ({ args }) => new FrequencyTable(args[0].type),
  collect: ({ args: [{ type }], settings }, [given], groups) => {
    const values = roundEstimates(given);
    const owners = numberColumn(groups?.groups ?? allocate(Int32Array, values.length).fill(0));
    const { groups: pairs, firstRows } = groupRows(
      [{ column: owners }, { column: values }],
      [INT32, type],
      values.length,
    );
    const counts = allocate(Float64Array, firstRows.length).fill(0);
    addCounts(counts, pairs);
    const all = [take(owners, firstRows), take(values, firstRows), numberColumn(counts)];
    const hasNulls = (values.kind === 'dictionary' ? values.entries : values).valid !== undefined;
    const present = hasNulls ? presentRows(values, firstRows) : undefined;
    const state = present ? all.map((column) => take(column, present)) : all;
    const kept = settings ? nearestToEnd(state, type, settings as Cutoff) : undefined;
    return kept ? state.map((column) => take(column, kept)) : state;
  },
};

export const frequencies: CollectorKind = { ...unweightedFrequencies, weighted: weightedAt(2) };
