import { numberColumn, type Column } from '@ballpark/core';
import type { Tally } from '../memory/tally.js';
import { extended, firstOf, type GroupCode } from './accumulator.js';

/** The state of an accumulator that keeps a fixed number of floats for each group. */
export class FloatState {
  #arrays: Float64Array[];

  constructor(width: number) {
    this.#arrays = Array.from({ length: width }, () => new Float64Array(0));
  }

  reserve(groups: number): void {
    this.#arrays = this.#arrays.map((values) => extended(values, groups));
  }

  read(groups: number): Column[] {
    return this.#arrays.map((values) => numberColumn(firstOf(values, groups)));
  }

  countInto(tally: Tally): void {
    tally.add(this.#arrays);
  }

  protected cells(group: GroupCode): string[] {
    return this.#arrays.map((values) => group.cell(values));
  }
}
