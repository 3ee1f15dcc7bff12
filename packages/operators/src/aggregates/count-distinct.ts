import { INT64, numberColumn, type Column } from '@ballpark/core';
import { distinctByMoments, forecastUnseen } from '@ballpark/inference';
import { expectOrderable } from '../binding/coerce.js';
import { doubles, type AggregateFunction } from './aggregate-function.js';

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

export const countDistinct: AggregateFunction = {
  errors: {
    by: 'halves',
    drifts: true,
    limit: 'at least seen',
    // The estimate takes all values to be equally frequent. Another, which does not, shows what that may cost.
    resolution: (state, { length, scale }) => {
      const [distinct, rows] = tally(state, length);
      const [owners, , counts] = state.map((column, i) => (i === 1 ? [] : doubles(column)));
      const rare = new Float64Array(2 * length);
      for (let i = 0; i < owners.length; i++)
        if (counts[i] <= 2) rare[2 * owners[i] + Math.ceil(counts[i]) - 1]++;
      return (group) => {
        const [once, twice] = rare.subarray(2 * group);
        const { count, error } = forecastUnseen(
          { groups: distinct[group], once, twice, total: rows[group], most: 0 },
          rows[group],
          scale,
        );
        const gap =
          distinct[group] +
          count -
          distinctByMoments(distinct[group], rows[group], rows[group] * scale);
        return Math.hypot(1 / 2, gap, error);
      };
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
    if (scale <= 1) return numberColumn(distinct);
    // Small groups, which are the many, keep asking the same question.
    const solved = new Map<number, number>();
    const estimates = distinct.map((seen, i) => {
      const question =
        Number.isInteger(rows[i]) && rows[i] < 2 ** 26 ? rows[i] * 2 ** 26 + seen : -1 - i;
      const estimate = solved.get(question) ?? distinctByMoments(seen, rows[i], rows[i] * scale);
      solved.set(question, estimate);
      return estimate;
    });
    return numberColumn(estimates, undefined, true);
  },
};
