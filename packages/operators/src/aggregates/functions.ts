import {
  BallparkError,
  decimal,
  describeExpr,
  FLOAT64,
  flatten,
  INT128,
  INT64,
  isExactNumber,
  MAX_PRECISION,
  numberColumn,
  powerOfTen,
  rangeOf,
  scaleOf,
  typeName,
  type Bound,
  type Column,
  type DataType,
  type NumberColumn,
} from '@ballpark/core';
import { means, sampleVariances, scaleTotals } from '@ballpark/inference';
import { coerce, expectOrderable, expectType } from '../binding/coerce.js';
import { A_NUMBER } from '../binding/wanted.js';
import { castNode } from '../functions/casts.js';
import type { AccumulatorSpec } from './accumulator.js';

export interface AggregateCall {
  readonly name: string;
  readonly args: readonly Bound[];
  readonly type: DataType;
}

export interface AggregateFunction {
  bind(name: string, args: readonly Bound[]): AggregateCall;
  needs(args: readonly Bound[]): AccumulatorSpec[];
  /**
   * The estimate of the final value from the columns of the needed accumulators, in order, when
   * each row that they have seen stands for `expansion` rows.
   */
  infer(state: readonly Column[], expansion: number, call: AggregateCall): Column;
}

function doubles(column: Column): ArrayLike<number> {
  const flat = flatten(column);
  if (flat.kind === 'number') return flat.values;
  return Float64Array.from((flat as { values: ArrayLike<bigint> }).values, (value) =>
    Number(value),
  );
}

/** Which groups have enough values for a result, or nothing if all have. */
function havingAtLeast(least: number, counts: ArrayLike<number>): Uint8Array | undefined {
  const valid = new Uint8Array(counts.length);
  for (let i = 0; i < valid.length; i++) valid[i] = counts[i] >= least ? 1 : 0;
  return valid.includes(0) ? valid : undefined;
}

function scaled(totals: Column, expansion: number, type: DataType, valid?: Uint8Array): Column {
  if (expansion === 1) return { ...(totals as NumberColumn), valid };
  return numberColumn(scaleTotals(doubles(totals), expansion), valid, type.kind !== 'float');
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

function totalAndCount(args: readonly Bound[]): AccumulatorSpec[] {
  return [
    { kind: 'total', args },
    { kind: 'count', args },
  ];
}

const count: AggregateFunction = {
  bind: (name, args) => ({ name, args, type: INT64 }),
  needs: (args) => [{ kind: 'count', args }],
  infer: ([counts], expansion, { type }) => scaled(counts, expansion, type),
};

const sum: AggregateFunction = {
  bind: (name, [arg]) => {
    const value = summable(name, arg);
    return { name, args: [value], type: sumType(value.type) };
  },
  needs: totalAndCount,
  infer: ([totals, counts], expansion, call) => {
    if (expansion === 1) checkTotals(totals, call);
    return scaled(totals, expansion, call.type, havingAtLeast(1, doubles(counts)));
  },
};

const avg: AggregateFunction = {
  bind: (name, [arg]) => ({ name, args: [summable(name, arg)], type: FLOAT64 }),
  needs: totalAndCount,
  infer: (state, _, { args }) => {
    const [totals, counts] = state.map(doubles);
    const unit = powerOfTen(scaleOf(args[0].type));
    return numberColumn(means(totals, counts, unit), havingAtLeast(1, counts));
  },
};

function extreme(kind: 'least' | 'greatest'): AggregateFunction {
  return {
    bind: (name, [arg]) => ({ name, args: [expectOrderable(`${name}()`, arg)], type: arg.type }),
    needs: (args) => [{ kind, args }],
    infer: ([best]) => best,
  };
}

function spread(fromVariance: (variance: number) => number): AggregateFunction {
  return {
    bind: (name, [arg]) => {
      const value = coerce(expectType(`${name}()`, arg, A_NUMBER), FLOAT64);
      return { name, args: [value], type: FLOAT64 };
    },
    needs: (args) => [{ kind: 'moments', args }],
    infer: (state) => {
      const [counts, , squares] = state.map(doubles);
      const values = sampleVariances(squares, counts).map(fromVariance);
      return numberColumn(values, havingAtLeast(2, counts));
    },
  };
}

export const AGGREGATE_FUNCTIONS: Readonly<Record<string, AggregateFunction>> = {
  rowCount: count,
  count,
  sum,
  avg,
  min: extreme('least'),
  max: extreme('greatest'),
  variance: spread((variance) => variance),
  stddev: spread(Math.sqrt),
};
