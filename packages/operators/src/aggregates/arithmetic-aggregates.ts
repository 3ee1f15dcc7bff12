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
} from './aggregate-function.js';

function scaled(totals: Column, factor: number, type: DataType, valid?: Uint8Array): Column {
  if (factor === 1) return { ...(totals as NumberColumn), valid };
  return numberColumn(scaleTotals(doubles(totals), factor), valid, type.kind !== 'float');
}

/** A condition adds up as 0 or 1. */
function summable(name: string, arg: Bound): Bound {
  return arg.type.kind === 'boolean'
    ? castNode(arg, INT64)
    : expectType(`${name}()`, arg, A_NUMBER);
}

function sumType(type: DataType): DataType {
  if (type.kind === 'decimal') return decimal(MAX_PRECISION, type.scale);
  return type.kind === 'float' ? FLOAT64 : INT128;
}

/** Totals have no bound while they are added up, but must end within their type. */
function checkTotals(totals: Column, { args, type }: AggregateCall): void {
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

const count: AggregateFunction = {
  isTotal: true,
  bind: (name, args) => ({ name, args, type: INT64 }),
  needs: ({ args }) => [{ kind: 'count', args }],
  infer: ([counts], { scale }, { type }) => scaled(counts, scale, type),
};

const sum: AggregateFunction = {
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
  bind: (name, [arg]) => ({ name, args: [summable(name, arg)], type: FLOAT64 }),
  needs: totalAndCount,
  infer: (state, scaling, call) => {
    const [totals, counts] = state.map(doubles);
    const unit = powerOfTen(scaleOf(call.args[0].type)) * overstatement(scaling, call);
    return numberColumn(means(totals, counts, unit), havingAtLeast(1, counts));
  },
};

function spread(fromVariance: (variance: number) => number): AggregateFunction {
  return {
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
