// Aggregates of each group's different values. Their estimates are those of the rows so far.

import {
  columnOf,
  concat,
  FLOAT64,
  numberColumn,
  powerOfTen,
  scalarsOf,
  scaleOf,
  take,
  toWhole,
  type Column,
  type DataType,
  type Whole,
} from '@ballpark/core';
import { means } from '@ballpark/inference';
import { expectOrderable } from '../binding/coerce.js';
import { sortRows } from '../kernels/sort-rows.js';
import type { AccumulatorSpec } from './accumulator.js';
import {
  doubles,
  havingAtLeast,
  UNKNOWN_ERRORS,
  type AggregateCall,
  type AggregateFunction,
} from './aggregate-function.js';
import { checkTotals, summable, sumType } from './arithmetic-aggregates.js';

function frequenciesOf({ args }: AggregateCall): AccumulatorSpec[] {
  return [{ kind: 'frequencies', args }];
}

function plus(total: Whole, value: Whole, type: DataType): Whole {
  if (type.kind === 'float') return Number(total) + Number(value);
  return toWhole(BigInt(total) + BigInt(value));
}

/** The sum of each group's different values, and how many it has. */
function distinctTotals(
  [ownerColumn, values]: readonly Column[],
  length: number,
  type: DataType,
): [totals: Column, counts: Float64Array] {
  const [owners, counts] = [doubles(ownerColumn), new Float64Array(length)];
  const totals = new Array<Whole | null>(length).fill(null);
  scalarsOf(values).forEach((value, row) => {
    totals[owners[row]] = plus(totals[owners[row]] ?? 0, value as Whole, type);
    counts[owners[row]]++;
  });
  return [columnOf(sumType(type), totals), counts];
}

const sumDistinct: AggregateFunction = {
  errors: UNKNOWN_ERRORS,
  bind: (name, [arg]) => {
    const value = summable('sum', arg);
    return { name, args: [value], type: sumType(value.type) };
  },
  needs: frequenciesOf,
  infer: (state, { length }, call) => {
    const [totals] = distinctTotals(state, length, call.args[0].type);
    checkTotals(totals, call);
    return totals;
  },
};

const avgDistinct: AggregateFunction = {
  errors: UNKNOWN_ERRORS,
  bind: (name, [arg]) => ({ name, args: [summable('avg', arg)], type: FLOAT64 }),
  needs: frequenciesOf,
  infer: (state, { length }, { args: [{ type }] }) => {
    const [totals, counts] = distinctTotals(state, length, type);
    const averages = means(doubles(totals), counts, powerOfTen(scaleOf(type)));
    return numberColumn(averages, havingAtLeast(1, counts));
  },
};

/** The most frequent value. Of several, the least, so that the order of the rows does not matter. */
const mode: AggregateFunction = {
  errors: UNKNOWN_ERRORS,
  bind: (name, [arg]) => ({ name, args: [expectOrderable('mode()', arg)], type: arg.type }),
  needs: frequenciesOf,
  infer: ([ownerColumn, column, countColumn], { length }, { type }) => {
    const [owners, counts] = [ownerColumn, countColumn].map(doubles);
    // The row after the last stands for null, and has no count.
    const winners = new Int32Array(length).fill(owners.length);
    const key = { column, type, descending: false, nullsFirst: false };
    for (const row of sortRows([key], owners.length)) {
      if (counts[row] > (counts[winners[owners[row]]] ?? 0)) winners[owners[row]] = row;
    }
    return take(concat([column, columnOf(type, [null])]), winners);
  },
};

export const distinctAggregates: Readonly<Record<string, AggregateFunction>> = {
  sumDistinct,
  avgDistinct,
  mode,
};
