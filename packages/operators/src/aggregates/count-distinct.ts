import { INT64, numberColumn } from '@ballpark/core';
import { distinctByMoments } from '@ballpark/inference';
import { expectOrderable } from '../binding/coerce.js';
import { doubles, type AggregateFunction } from './aggregate-function.js';

export const countDistinct: AggregateFunction = {
  isTotal: true,
  bind: (name, [arg]) => ({ name, args: [expectOrderable(`${name}()`, arg)], type: INT64 }),
  needs: ({ args }) => [{ kind: 'frequencies', args }],
  infer: ([ownerColumn, , countColumn], { length, scale }) => {
    const [owners, counts] = [doubles(ownerColumn), doubles(countColumn)];
    const [distinct, rows] = [new Float64Array(length), new Float64Array(length)];
    for (let i = 0; i < owners.length; i++) {
      distinct[owners[i]]++;
      rows[owners[i]] += counts[i];
    }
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
