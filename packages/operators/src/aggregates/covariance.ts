import { FLOAT64, numberColumn, type Column } from '@ballpark/core';
import { sampleVariances } from '@ballpark/inference';
import { coerce } from '../binding/coerce.js';
import type { Value } from '../codegen/value.js';
import { reweighted, type Resampled, type Resampling } from '../uncertainty/resampling.js';
import {
  weightedAt,
  type Accumulator,
  type AccumulatorKind,
  type GroupCode,
} from './accumulator.js';
import {
  doubles,
  havingAtLeast,
  overstatement,
  type AggregateFunction,
} from './aggregate-function.js';
import { FloatState } from './float-state.js';

const [ONE, ZERO] = ['1', '0'].map((code): Value => ({ form: 'number', code }));

/** The count of pairs, their two means, and the sum of the products of their deviations. */
class Comoments extends FloatState implements Accumulator {
  update(group: GroupCode, [, x, y]: readonly Value[]): void {
    this.merge(group, [ONE, x, y, ZERO]);
  }

  merge(group: GroupCode, other: readonly Value[]): void {
    const { loop } = group;
    const [count, meanX, meanY, products] = this.cells(group);
    const [added, addedX, addedY, addedProducts] = other.map((value) => value.code);
    loop.onlyIf(`${added} > 0`, () => {
      const share = loop.define(`${added} / (${count} + ${added})`);
      const gapX = loop.define(`${addedX} - ${meanX}`);
      const gapY = loop.define(`${addedY} - ${meanY}`);
      loop.line(`${products} += ${addedProducts} + ${count} * ${share} * ${gapX} * ${gapY};`);
      loop.line(`${meanX} += ${gapX} * ${share};`);
      loop.line(`${meanY} += ${gapY} * ${share};`);
      loop.line(`${count} += ${added};`);
    });
  }
}

/** Sums of deviations from the merged means add up over partitions, and do not cancel. */
function resampleComoments(resampling: Resampling): Resampled {
  const { groups } = resampling;
  const [counts, centresX, centresY, products] = resampling.merged.map(doubles);
  const sumOf = (
    powerX: number,
    powerY: number,
    whole?: ArrayLike<number>,
  ): ReturnType<typeof reweighted> =>
    reweighted(
      resampling,
      groups,
      (group) => whole?.[group] ?? 0,
      ({ targets, state }) => {
        const [sizes, meansX, meansY, ownProducts] = state.map(doubles);
        return Float64Array.from(targets, (group, i) => {
          const [gapX, gapY] = [meansX[i] - centresX[group], meansY[i] - centresY[group]];
          return sizes[i] * gapX ** powerX * gapY ** powerY + powerX * powerY * ownProducts[i];
        });
      },
    );
  const sums = [sumOf(0, 0, counts), sumOf(1, 0), sumOf(0, 1), sumOf(1, 1, products)];
  const byGroup = (compute: (group: number, i: number) => number): Column =>
    numberColumn(Float64Array.from(groups.rows, compute));
  return {
    weighted: (replicate) => {
      const [weights, ...totals] = sums.map((sum) => sum(replicate));
      const [x, y, xy] = totals.map((total) => total.map((value, i) => value / weights[i]));
      return [
        byGroup((group) => counts[group]),
        byGroup((group, i) => centresX[group] + x[i]),
        byGroup((group, i) => centresY[group] + y[i]),
        byGroup((group, i) => counts[group] * (xy[i] - x[i] * y[i])),
      ];
    },
  };
}

export const comoments: AccumulatorKind = {
  width: 4,
  weighted: weightedAt(0, 3),
  resample: resampleComoments,
  create: () => new Comoments(4),
};

/**
 * The sample covariance of the pairs that have no null. Their product comes first among the
 * arguments, since the first decides how a result grows if the input is itself made of totals.
 */
export const covariance: AggregateFunction = {
  errors: { by: 'weights' },
  bind: (name, args) => ({ name, args: args.map((arg) => coerce(arg, FLOAT64)), type: FLOAT64 }),
  needs: ({ args }) => [{ kind: 'comoments', args }],
  infer: (state, scaling, call) => {
    const [counts, , , products] = state.map(doubles);
    const excess = overstatement(scaling, call);
    const values = sampleVariances(products, counts).map((value) => value / excess);
    return numberColumn(values, havingAtLeast(2, counts));
  },
};
