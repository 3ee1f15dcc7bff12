import { numberColumn } from '@ballpark/core';
import type { Value } from '../codegen/value.js';
import {
  weightedAt,
  type Accumulator,
  type AccumulatorKind,
  type GroupCode,
} from './accumulator.js';
import { reweighted, type Resampled, type Resampling } from '../uncertainty/resampling.js';
import { doubles } from './aggregate-function.js';
import { FloatState } from './float-state.js';

/**
 * The count, the mean, and the sum of squared deviations from it, by Welford's update and Chan's
 * merge. A plain sum of squares would cancel to nothing for large values that lie close together.
 */
class Moments extends FloatState implements Accumulator {
  update(group: GroupCode, [{ code }]: readonly Value[]): void {
    const [count, mean, squares] = this.cells(group);
    const gap = group.loop.define(`${code} - ${mean}`);
    group.loop.line(`${mean} += ${gap} / ++${count};`);
    group.loop.line(`${squares} += ${gap} * (${code} - ${mean});`);
  }

  merge(group: GroupCode, state: readonly Value[]): void {
    const { loop } = group;
    const [count, mean, squares] = this.cells(group);
    const [otherCount, otherMean, otherSquares] = state.map((value) => value.code);
    loop.onlyIf(`${otherCount} > 0`, () => {
      const gap = loop.define(`${otherMean} - ${mean}`);
      const share = loop.define(`${otherCount} / (${count} + ${otherCount})`);
      loop.line(`${squares} += ${otherSquares} + ${count} * ${share} * ${gap} * ${gap};`);
      loop.line(`${mean} += ${gap} * ${share};`);
      loop.line(`${count} += ${otherCount};`);
    });
  }
}

/** Sums of powers about the merged mean add up, and do not cancel. */
function resampleMoments(resampling: Resampling): Resampled {
  const { groups } = resampling;
  const [counts, centres, squares] = resampling.merged.map(doubles);
  const sumOfPower = (
    power: number,
    whole: (group: number) => number,
  ): ((replicate: number) => Float64Array) =>
    reweighted(resampling, groups, whole, ({ targets, state }) => {
      const [ownCounts, ownMeans, ownSquares] = state.map(doubles);
      return Float64Array.from(
        targets,
        (group, i) =>
          ownCounts[i] * (ownMeans[i] - centres[group]) ** power +
          (power === 2 ? ownSquares[i] : 0),
      );
    });
  const sums = [
    sumOfPower(0, (group) => counts[group]),
    sumOfPower(1, () => 0),
    sumOfPower(2, (group) => squares[group]),
  ];
  return {
    weighted: (replicate) => {
      const [weights, firsts, seconds] = sums.map((sum) => sum(replicate));
      const sizes = Float64Array.from(groups.rows, (group) => counts[group]);
      const means = Float64Array.from(
        groups.rows,
        (group, i) => centres[group] + firsts[i] / weights[i],
      );
      const deviations = sizes.map(
        (size, i) => size * Math.max(0, seconds[i] / weights[i] - (firsts[i] / weights[i]) ** 2),
      );
      return [sizes, means, deviations].map((values) => numberColumn(values));
    },
  };
}

export const moments: AccumulatorKind = {
  width: 3,
  weighted: weightedAt(0, 2),
  resample: resampleMoments,
  create: () => new Moments(3),
};
