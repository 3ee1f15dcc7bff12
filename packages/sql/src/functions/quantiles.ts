import {
  decimalToNumber,
  describeExpr,
  invalidArgument,
  isNumber,
  scaleOf,
  type Bound,
  type Whole,
} from '@ballpark/core';
import {
  argumentsOf,
  keyWithinGroup,
  ofAllRows,
  refuseDistinct,
  type Compute,
  type SqlAggregate,
} from './aggregate-definition.js';
import { checkCount, type Table } from './definition.js';
import { A_REAL, AN_ORDERABLE } from './parameters.js';

function fractionIn(name: string, expr: Bound, least: number): number {
  const isConstant = expr.kind === 'literal' && expr.value !== null && isNumber(expr.type);
  const fraction = isConstant ? decimalToNumber(expr.value as Whole, scaleOf(expr.type)) : NaN;
  if (fraction >= least && fraction <= 1) return fraction;
  throw invalidArgument(
    `${name}() needs a constant fraction from ${least} to 1, not ${describeExpr(expr)}.`,
  );
}

interface Place {
  readonly fraction: number;
  readonly isFromTop: boolean;
  readonly interpolate: boolean;
}

function valueAt(
  value: Bound,
  { fraction, isFromTop, interpolate }: Place,
  compute: Compute,
): Bound {
  if (isFromTop && !interpolate) return compute('quantileFromTop', [value], fraction);
  return compute('quantile', [value], {
    fraction: isFromTop ? 1 - fraction : fraction,
    interpolate,
  });
}

/** As in DuckDB, a negative fraction counts from the greatest value. */
function quantile(interpolate: boolean): SqlAggregate {
  return (call, compute) => {
    refuseDistinct(call);
    const [value, given] = argumentsOf(call, [AN_ORDERABLE, A_REAL]);
    const fraction = fractionIn(call.name, given, -1);
    const place = { fraction: Math.abs(fraction), isFromTop: fraction < 0, interpolate };
    return valueAt(value, place, compute);
  };
}

function percentile(interpolate: boolean): SqlAggregate {
  return (call, compute) => {
    const { expr, descending } = keyWithinGroup(call);
    checkCount(call.name, call.args, 1);
    const fraction = fractionIn(call.name, call.args[0], 0);
    return valueAt(expr, { fraction, isFromTop: descending, interpolate }, compute);
  };
}

export const quantiles: Table<SqlAggregate> = {
  median: ofAllRows([AN_ORDERABLE], (args, compute) => compute('median', args)),
  'quantile quantile_disc approx_quantile': quantile(false),
  quantile_cont: quantile(true),
  percentile_disc: percentile(false),
  percentile_cont: percentile(true),
};
