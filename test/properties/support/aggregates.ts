import { rowCount, when } from 'ballpark';
import type { Draw } from './draw.js';
import type { Term } from './functions.js';
import { anyTerm, randomTerm, type ColumnInfo } from './terms.js';

export type Aggregated = Term & { readonly isInexact?: boolean };

type MakeAggregate = (draw: Draw, columns: readonly ColumnInfo[]) => Aggregated;

function exactTerm(draw: Draw, columns: readonly ColumnInfo[]): Term {
  return randomTerm(draw, columns, draw.pick(['integer', 'decimal']), draw.integer(0, 2));
}

/** Among numbers of very different sizes, a sum of floats depends on the order of its terms. */
function modestTerm(draw: Draw, columns: readonly ColumnInfo[], keepsInfinite: boolean): Term {
  const family = draw.pick(['float64', 'float32', 'integer', 'decimal'] as const);
  const { expr, sql } = randomTerm(draw, columns, family, draw.integer(0, 2));
  const size = expr.cast('float64').abs();
  const isModest = keepsInfinite ? size.lt(100).or(size.ge(Infinity)) : size.lt(100);
  const orInfinite = keepsInfinite ? ` OR NOT isfinite((${sql})::DOUBLE)` : '';
  return {
    expr: when(isModest, expr.cast('float64')).otherwise(null),
    sql: `CASE WHEN abs((${sql})::DOUBLE) < 100${orInfinite} THEN (${sql})::DOUBLE END`,
    family: 'float64',
  };
}

function of(
  term: Term,
  name: 'sum' | 'avg' | 'min' | 'max' | 'count' | 'variance' | 'stddev',
): Term {
  return { ...term, expr: term.expr[name](), sql: `${name}(${term.sql})` };
}

const inexact = (term: Term): Aggregated => ({ ...term, family: 'float64', isInexact: true });

const FRACTIONS = [0, 0.1, 0.25, 0.5, 0.9, 1];

export const AGGREGATES: Readonly<Record<string, MakeAggregate>> = {
  rowCount: () => ({ expr: rowCount(), sql: 'count(*)', family: 'integer' }),
  count: (draw, columns) => ({ ...of(anyTerm(draw, columns), 'count'), family: 'integer' }),
  min: (draw, columns) => of(anyTerm(draw, columns), 'min'),
  max: (draw, columns) => of(anyTerm(draw, columns), 'max'),
  exactSum: (draw, columns) => of(exactTerm(draw, columns), 'sum'),
  sumOfConditions: (draw, columns) => ({
    ...of(randomTerm(draw, columns, 'boolean', 1), 'sum'),
    family: 'integer',
  }),
  floatSum: (draw, columns) => inexact(of(modestTerm(draw, columns, true), 'sum')),
  exactAvg: (draw, columns) => inexact(of(exactTerm(draw, columns), 'avg')),
  floatAvg: (draw, columns) => inexact(of(modestTerm(draw, columns, true), 'avg')),
  variance: (draw, columns) => inexact(of(modestTerm(draw, columns, false), 'variance')),
  stddev: (draw, columns) => inexact(of(modestTerm(draw, columns, false), 'stddev')),
  countDistinct: (draw, columns) => {
    const { expr, sql } = anyTerm(draw, columns);
    return { expr: expr.countDistinct(), sql: `count(DISTINCT ${sql})`, family: 'integer' };
  },
  median: (draw, columns) => {
    const { expr, sql } = modestTerm(draw, columns, false);
    return inexact({ expr: expr.median(), sql: `median(${sql})`, family: 'float64' });
  },
  quantile: (draw, columns) => {
    const [{ expr, sql, family }, fraction] = [anyTerm(draw, columns), draw.pick(FRACTIONS)];
    return { expr: expr.quantile(fraction), sql: `quantile_disc(${sql}, ${fraction})`, family };
  },
  interpolatedQuantile: (draw, columns) => {
    const [term, fraction] = [modestTerm(draw, columns, false), draw.pick(FRACTIONS)];
    const expr = term.expr.quantile(fraction, { interpolate: true });
    return inexact({ ...term, expr, sql: `quantile_cont(${term.sql}, ${fraction})` });
  },
  kth: (draw, columns) => {
    const [{ expr, sql, family }, k] = [anyTerm(draw, columns), draw.pick([1, 2, 5])];
    const [name, direction] = draw.pick([
      ['kthSmallest', 'ASC'],
      ['kthLargest', 'DESC'],
    ] as const);
    return {
      expr: expr[name](k),
      sql: `list_sort(list(${sql}), '${direction}', 'NULLS LAST')[${k}]`,
      family,
    };
  },
  weightedAvg: (draw, columns) => {
    const [value, size] = [modestTerm(draw, columns, false), modestTerm(draw, columns, false)];
    // Weights that cancel out would magnify the last bits.
    const expr = value.expr.weightedAvg(size.expr.abs().add(1));
    return inexact({ ...value, expr, sql: `weighted_avg(${value.sql}, abs(${size.sql}) + 1)` });
  },
  combined: (draw, columns) => {
    const { expr, sql, family } = of(exactTerm(draw, columns), 'sum');
    return { expr: expr.sub(rowCount()), sql: `(${sql} - count(*))`, family };
  },
};
