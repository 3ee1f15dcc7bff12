import {
  allocate,
  flatten,
  gather,
  INT32,
  numberColumn,
  roundEstimates,
  RowLoop,
  take,
  type Column,
  type DataType,
  type NumberColumn,
} from '@ballpark/core';
import { groupRows } from '../kernels/group-rows.js';
import { GroupTable } from '../kernels/group-table.js';
import { sortRows } from '../kernels/sort-rows.js';
import { extended, weightedAt, type Collector, type CollectorKind } from './accumulator.js';
import { resampleFrequencies } from './frequency-replicates.js';

// The state is three columns, with a row for each distinct value of each group: the group, the
// value, and how often it occurs.

/** Only the values nearest one end matter. */
interface Cutoff {
  readonly most: number;
  readonly isFromTop: boolean;
}

function addCounts(counts: Float64Array, pairs: Int32Array, amounts?: ArrayLike<number>): void {
  const loop = new RowLoop();
  loop
    .line(`${loop.at(counts, loop.at(pairs))} += ${amounts ? loop.at(amounts) : 1};`)
    .run(pairs.length);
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

class Frequencies implements Collector {
  readonly #pairs: GroupTable;
  #counts: Float64Array = new Float64Array(0);

  constructor(type: DataType) {
    this.#pairs = new GroupTable([INT32, type]);
  }

  merge(
    groups: Int32Array | undefined,
    [ownOwners, values, counts]: readonly Column[],
  ): Int32Array {
    const own = (flatten(ownOwners) as NumberColumn).values as Int32Array;
    const keys = [numberColumn(groups ? gather(groups, own) : own), values];
    const { groups: pairs } = this.#pairs.insert(keys, own.length);
    this.#counts = extended(this.#counts, this.#pairs.size);
    addCounts(this.#counts, pairs, (flatten(counts) as NumberColumn).values);
    return pairs;
  }

  read(): Column[] {
    return [...this.#pairs.keys(), numberColumn(this.#counts.slice(0, this.#pairs.size))];
  }
}

/** Places from an end count real rows, so a stratum's weight does not apply to them. */
export const unweightedFrequencies: CollectorKind = {
  width: 3,
  resample: (resampling, { args }) => resampleFrequencies(resampling, args[0].type),
  createCollector: ({ args }) => new Frequencies(args[0].type),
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
