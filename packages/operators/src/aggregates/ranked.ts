// Aggregates that depend on an order. Each takes ranked values, and their type as its settings.

import {
  BINARY,
  claimHeap,
  columnOf,
  HEAP_BYTES,
  isBytes,
  scalarsOf,
  take,
  type DataType,
  type Scalar,
  type TypeOf,
} from '@ballpark/core';
import { readRanked } from '../kernels/ranked-values.js';
import { sortRows } from '../kernels/sort-rows.js';
import type { AccumulatorKind } from './accumulator.js';
import { doubles, UNKNOWN_ERRORS, type AggregateFunction } from './aggregate-function.js';
import { least } from './extremes.js';

export const leastRanked: AccumulatorKind = {
  ...least,
  // The error is not known, so no replicate needs a state of its own.
  resample: ({ merged, groups }) => ({ half: () => [take(merged[0], groups.rows)] }),
};

/** Each ranked value is read through a typed array of its own, and a text then becomes another. */
function claimViews(count: number, type: DataType): void {
  claimHeap(count * (isBytes(type) ? 2 : 1) * (HEAP_BYTES.slot + HEAP_BYTES.view));
}

const firstRanked: AggregateFunction = {
  errors: UNKNOWN_ERRORS,
  bind: (name, args, type) => ({ name, args, type: type as DataType }),
  needs: ({ args }) => [{ kind: 'leastRanked', args }],
  infer: ([firsts], _, { type }) => {
    claimViews(firsts.length, type);
    return columnOf(
      type,
      scalarsOf(firsts).map((ranked) => ranked && readRanked(ranked as Uint8Array, type)),
    );
  },
};

function listing(isDistinct: boolean): AggregateFunction {
  return {
    title: 'list',
    errors: UNKNOWN_ERRORS,
    bind: (name, args, item) => ({ name, args, type: { kind: 'list', item: item as DataType } }),
    needs: ({ args }) => [{ kind: 'unweightedFrequencies', args }],
    infer: ([ownerColumn, column, countColumn], { length }, { type }) => {
      const [owners, counts] = [ownerColumn, countColumn].map(doubles);
      const { item: itemType } = type as TypeOf<'list'>;
      claimViews(column.length, itemType);
      const values = scalarsOf(column) as Uint8Array[];
      const lists = new Array<Scalar[] | null>(length).fill(null);
      const key = { column, type: BINARY, descending: false, nullsFirst: false };
      for (const row of sortRows([key], owners.length)) {
        const item = readRanked(values[row], itemType);
        const list = (lists[owners[row]] ??= []);
        const copies = isDistinct ? 1 : counts[row];
        if (copies > 1) claimHeap(copies * HEAP_BYTES.slot);
        for (let left = copies; left > 0; left--) list.push(item);
      }
      return columnOf(type, lists);
    },
  };
}

export const rankedAggregates: Readonly<Record<string, AggregateFunction>> = {
  firstRanked,
  listRanked: listing(false),
  listRankedDistinct: listing(true),
};
