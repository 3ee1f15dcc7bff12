import type { Growth, PartialBatch } from '@ballpark/core';
import type { Tally } from '../memory/tally.js';
import type { Aggregation } from './aggregation.js';
import { GroupSample, weightedGroups } from './group-sample.js';

/** A sample for each stratum, since their weights change from one state to the next. */
export class Strata {
  readonly #samples = new Map<string, GroupSample>();

  constructor(
    private readonly aggregation: Aggregation,
    private readonly historyBytes: number,
  ) {}

  add(partial: PartialBatch): void {
    this.of(partial.origin?.stratum).add(partial);
  }

  of(stratum = ''): GroupSample {
    const sample =
      this.#samples.get(stratum) ?? new GroupSample(this.aggregation.partial, this.historyBytes);
    this.#samples.set(stratum, sample);
    return sample;
  }

  countInto(tally: Tally): void {
    tally.add(this.#samples);
  }

  /** All strata as one, in which each row stands for the returned number of rows. */
  pooled({ strata, expansion }: Growth): [GroupSample, expansion: number] {
    const names = [...this.#samples.keys()].sort();
    const expansionOf = (name: string): number => strata?.get(name) ?? expansion;
    if (names.length <= 1) return [this.of(names[0]), expansionOf(names[0])];
    const { partial } = this.aggregation;
    const pooled = new GroupSample(partial, 0);
    const most = Math.max(...names.map(expansionOf));
    for (const name of names)
      pooled.addGroups(
        weightedGroups(this.of(name).merger.read(), partial, expansionOf(name) / most),
      );
    return [pooled, most];
  }
}
