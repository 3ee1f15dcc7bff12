import { INT64, numberColumn, type Column } from '@ballpark/core';
import { distinctByMoments, forecastUnseen } from '@ballpark/inference';
import { expectOrderable } from '../binding/coerce.js';
import { doubles, type AggregateFunction } from './aggregate-function.js';
import { talliesOfHalves } from './frequency-replicates.js';

/** Each group's distinct values, its rows, and the variance of the former if counts are Poisson. */
function tally(
  [ownerColumn, , countColumn]: readonly Column[],
  length: number,
  withVariance = false,
): Float64Array[] {
  const [owners, counts] = [doubles(ownerColumn), doubles(countColumn)];
  const [distinct, rows, variances] = [0, 1, 2].map(() => new Float64Array(length));
  for (let i = 0; i < owners.length; i++) {
    distinct[owners[i]]++;
    rows[owners[i]] += counts[i];
    if (withVariance) variances[owners[i]] += Math.exp(-counts[i]) * (1 - Math.exp(-counts[i]));
  }
  return [distinct, rows, variances];
}

const MOST_ROWS_REMEMBERED = 2 ** 13;

/** Small groups, which are the many, keep asking the same question. `counts` are whole numbers. */
function remembered<Counts extends number[]>(
  solve: (rows: number, ...counts: Counts) => number,
): typeof solve {
  const solved = new Map<number, number>();
  return (rows, ...counts) => {
    if (!Number.isInteger(rows) || Math.max(rows, ...counts) >= MOST_ROWS_REMEMBERED)
      return solve(rows, ...counts);
    const question = counts.reduce((sum, count) => sum * MOST_ROWS_REMEMBERED + count, rows);
    const answer = solved.get(question) ?? solve(rows, ...counts);
    solved.set(question, answer);
    return answer;
  };
}

function estimatesOf(distinct: Float64Array, rows: Float64Array, scale: number): Float64Array {
  if (scale <= 1) return distinct;
  const solve = (drawn: number, seen: number): number =>
    distinctByMoments(seen, drawn, drawn * scale);
  const [recall, estimates] = [remembered(solve), new Float64Array(distinct.length)];
  // Where no value repeats, the answer is quicker found than looked up.
  for (let i = 0; i < estimates.length; i++)
    estimates[i] =
      distinct[i] >= rows[i] ? solve(rows[i], distinct[i]) : recall(rows[i], distinct[i]);
  return estimates;
}

export const countDistinct: AggregateFunction = {
  errors: {
    by: 'halves',
    drifts: true,
    limit: 'at least seen',
    inferHalves: ([resampling]) => {
      const [distinct, rows] = talliesOfHalves(resampling);
      return (replicate, scale) => estimatesOf(distinct[replicate], rows[replicate], scale);
    },
    // The estimate takes all values to be equally frequent. Another, which does not, shows what that may cost.
    resolution: (state, { length, scale }) => {
      const [distinct, rows] = tally(state, length);
      const [owners, , counts] = state.map((column, i) => (i === 1 ? [] : doubles(column)));
      const rare = new Float64Array(2 * length);
      for (let i = 0; i < owners.length; i++)
        if (counts[i] <= 2) rare[2 * owners[i] + Math.ceil(counts[i]) - 1]++;
      const doubt = remembered((total: number, groups: number, once: number, twice: number) => {
        const { count, error } = forecastUnseen(
          { groups, once, twice, total, most: 0 },
          total,
          scale,
        );
        const gap = groups + count - distinctByMoments(groups, total, total * scale);
        return Math.hypot(1 / 2, gap, error);
      });
      return (group) => doubt(rows[group], distinct[group], rare[2 * group], rare[2 * group + 1]);
    },
    noise: (state, { length, scale }) => {
      const [distinct, rows, variances] = tally(state, length, true);
      const estimate = (group: number, seen: number): number =>
        distinctByMoments(seen, rows[group], rows[group] * scale);
      return (group) =>
        estimate(group, distinct[group]) -
        estimate(group, Math.max(0, distinct[group] - Math.sqrt(variances[group])));
    },
  },
  isTotal: true,
  bind: (name, [arg]) => ({ name, args: [expectOrderable(`${name}()`, arg)], type: INT64 }),
  needs: ({ args }) => [{ kind: 'frequencies', args }],
  infer: (state, { length, scale }) => {
    const [distinct, rows] = tally(state, length);
    return numberColumn(estimatesOf(distinct, rows, scale), undefined, scale > 1);
  },
};
