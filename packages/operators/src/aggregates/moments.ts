import { numberColumn, type Column } from '@ballpark/core';
import type { Value } from '../codegen/value.js';
import {
  extended,
  weightedAt,
  type Accumulator,
  type AccumulatorKind,
  type GroupCode,
} from './accumulator.js';

/**
 * The count, the mean, and the sum of squared deviations from it, by Welford's update and Chan's
 * merge. A plain sum of squares would cancel to nothing for large values that lie close together.
 */
class Moments implements Accumulator {
  #arrays: Float64Array[] = [new Float64Array(0), new Float64Array(0), new Float64Array(0)];

  reserve(groups: number): void {
    this.#arrays = this.#arrays.map((values) => extended(values, groups));
  }

  update(group: GroupCode, [{ code }]: readonly Value[]): void {
    const [count, mean, squares] = this.#arrays.map((values) => group.cell(values));
    const gap = group.loop.define(`${code} - ${mean}`);
    group.loop.line(`${mean} += ${gap} / ++${count};`);
    group.loop.line(`${squares} += ${gap} * (${code} - ${mean});`);
  }

  merge(group: GroupCode, state: readonly Value[]): void {
    const { loop } = group;
    const [count, mean, squares] = this.#arrays.map((values) => group.cell(values));
    const [otherCount, otherMean, otherSquares] = state.map((value) => value.code);
    loop.onlyIf(`${otherCount} > 0`, () => {
      const gap = loop.define(`${otherMean} - ${mean}`);
      const share = loop.define(`${otherCount} / (${count} + ${otherCount})`);
      loop.line(`${squares} += ${otherSquares} + ${count} * ${share} * ${gap} * ${gap};`);
      loop.line(`${mean} += ${gap} * ${share};`);
      loop.line(`${count} += ${otherCount};`);
    });
  }

  read(groups: number): Column[] {
    return this.#arrays.map((values) => numberColumn(values.slice(0, groups)));
  }
}

export const moments: AccumulatorKind = {
  width: 3,
  weighted: weightedAt(0, 2),
  create: () => new Moments(),
};
