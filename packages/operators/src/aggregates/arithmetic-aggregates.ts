import {
  BallparkError,
  decimal,
  describeExpr,
  isExactNumber,
  rangeOf,
  typeName,
  FLOAT64,
  INT128,
  INT64,
  MAX_PRECISION,
  numberColumn,
  powerOfTen,
  scaleOf,
  type Bound,
  type Column,
  type DataType,
  type NumberColumn,
} from '@ballpark/core';
import { means, sampleVariances, scaleTotals } from '@ballpark/inference';
import { coerce, expectType } from '../binding/coerce.js';
import { A_NUMBER } from '../binding/wanted.js';
import { castNode } from '../functions/casts.js';
import type { AccumulatorSpec } from './accumulator.js';
import {
  doubles,
  havingAtLeast,
  overstatement,
  type AggregateCall,
  type AggregateFunction,
  type ByGroup,
} from './aggregate-function.js';

function scaled(totals: Column, factor: number, type: DataType, valid?: Uint8Array): Column {
  if (factor === 1) return { ...(totals as NumberColumn), valid };
  return numberColumn(scaleTotals(doubles(totals), factor), valid, type.kind !== 'float');
}

/** A condition adds up as 0 or 1. */
export function summable(name: string, arg: Bound): Bound {
  return arg.type.kind === 'boolean'
    ? castNode(arg, INT64)
    : expectType(`${name}()`, arg, A_NUMBER);
}

export function sumType(type: DataType): DataType {
  if (type.kind === 'decimal') return decimal(MAX_PRECISION, type.scale);
  return type.kind === 'float' ? FLOAT64 : INT128;
}

/** Totals have no bound while they are added up, but must end within their type. */
export function checkTotals(totals: Column, { args, type }: AggregateCall): void {
  if (totals.kind !== 'bigint' || ArrayBuffer.isView(totals.values) || !isExactNumber(type)) return;
  const [least, greatest] = rangeOf(type);
  if (totals.values.every((total) => total >= least && total <= greatest)) return;
  throw new BallparkError(
    'INVALID_VALUE',
    `sum(${describeExpr(args[0])}) gives a result beyond ${typeName(type)}. Cast it to float64.`,
  );
}

function totalAndCount({ args }: AggregateCall): AccumulatorSpec[] {
  return [
    { kind: 'total', args },
    { kind: 'count', args },
  ];
}

function momentsOf({ args }: AggregateCall): AccumulatorSpec[] {
  return [{ kind: 'moments', args: [coerce(args[0], FLOAT64)] }];
}

const count: AggregateFunction = {
  errors: {
    by: 'weights',
    limit: 'at least seen',
    resolution:
      (_, { scale }) =>
      () =>
        scale / 2,
    noise: (state, { scale, sampledRows }) => {
      const [counts] = state.map(doubles);
      return (group) => scale * Math.sqrt(counts[group] * (1 - counts[group] / sampledRows));
    },
  },
  isTotal: true,
  bind: (name, args) => ({ name, args, type: INT64 }),
  needs: ({ args }) => [{ kind: 'count', args }],
  infer: ([counts], { scale }, { type }) => scaled(counts, scale, type),
};

/** Half of a typical row's value, in the steps of its type. */
function halfRow(state: readonly Column[]): ByGroup {
  const [totals, counts] = state.map(doubles);
  return (group) => Math.abs(totals[group] / counts[group]) / 2;
}

const sum: AggregateFunction = {
  errors: {
    by: 'weights',
    presenceAt: 1,
    resolution: (state, { scale }) => {
      const half = halfRow(state);
      return (group) => scale * half(group);
    },
    noiseNeeds: momentsOf,
    noise: (state, { scale, sampledRows }, { type }) => {
      const [counts, averages, squares] = state.map(doubles);
      const ofCount = (group: number): number =>
        counts[group] * (1 - counts[group] / sampledRows) * averages[group] ** 2;
      return (group) =>
        scale * powerOfTen(scaleOf(type)) * Math.sqrt(squares[group] + ofCount(group));
    },
  },
  isTotal: true,
  bind: (name, [arg]) => {
    const value = summable(name, arg);
    return { name, args: [value], type: sumType(value.type) };
  },
  needs: totalAndCount,
  infer: ([totals, counts], scaling, call) => {
    const factor = scaling.scale / overstatement(scaling, call);
    if (factor === 1) checkTotals(totals, call);
    return scaled(totals, factor, call.type, havingAtLeast(1, doubles(counts)));
  },
};

const avg: AggregateFunction = {
  errors: {
    by: 'weights',
    resolution: (state, _, { args }) => {
      const [half, counts] = [halfRow(state), doubles(state[1])];
      return (group) => half(group) / counts[group] / powerOfTen(scaleOf(args[0].type));
    },
    noiseNeeds: momentsOf,
    noise: (state) => {
      const [counts, , squares] = state.map(doubles);
      return (group) => Math.sqrt(squares[group] / (counts[group] - 1) / counts[group]);
    },
  },
  bind: (name, [arg]) => ({ name, args: [summable(name, arg)], type: FLOAT64 }),
  needs: totalAndCount,
  infer: (state, scaling, call) => {
    const [totals, counts] = state.map(doubles);
    const unit = powerOfTen(scaleOf(call.args[0].type)) * overstatement(scaling, call);
    return numberColumn(means(totals, counts, unit), havingAtLeast(1, counts));
  },
};

function spread(fromVariance: (variance: number) => number): AggregateFunction {
  const shiftBy =
    (share: (count: number) => number) =>
    (state: readonly Column[]): ByGroup => {
      const [counts, , squares] = state.map(doubles);
      const variances = sampleVariances(squares, counts);
      return (group) =>
        fromVariance(variances[group] * (1 + share(counts[group]))) -
        fromVariance(variances[group]);
    };
  return {
    errors: {
      by: 'weights',
      limit: 'not negative',
      resolution: shiftBy((count) => 1 / count),
      noise: shiftBy((count) => Math.sqrt(2 / (count - 1))),
    },
    bind: (name, [arg]) => {
      const value = coerce(expectType(`${name}()`, arg, A_NUMBER), FLOAT64);
      return { name, args: [value], type: FLOAT64 };
    },
    needs: ({ args }) => [{ kind: 'moments', args }],
    infer: (state, scaling, call) => {
      const [counts, , squares] = state.map(doubles);
      const excess = overstatement(scaling, call) ** 2;
      const values = sampleVariances(squares, counts).map((variance) =>
        fromVariance(variance / excess),
      );
      return numberColumn(values, havingAtLeast(2, counts));
    },
  };
}

export const arithmeticAggregates: Readonly<Record<string, AggregateFunction>> = {
  rowCount: count,
  count,
  sum,
  avg,
  variance: spread((variance) => variance),
  stddev: spread(Math.sqrt),
};
