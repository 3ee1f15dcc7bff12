import { RowLoop, type PartialBatch } from '@ballpark/core';
import { countSightings } from '@ballpark/inference';
import type { Tally } from '../memory/tally.js';
import type { PartialAggregateStep } from '../steps/partial-aggregate.js';
import { History } from '../uncertainty/history.js';
import { accumulatorKind } from './accumulator-kinds.js';
import { extended } from './accumulator.js';
import { doubles } from './aggregate-function.js';
import type { Sample } from './estimators.js';
import { GroupMerger, groupsOf, type MergedGroups } from './group-merger.js';

/** The merged groups of one stratum, and how often each has come up. */
export class GroupSample {
  readonly merger: GroupMerger;
  readonly history: History;
  rows = 0;
  #partitions = 0;
  /** Over the partitions: the sum of their numbers of groups, and of the squares of those. */
  #groupSum = 0;
  #groupSquares = 0;
  #sightings: Int32Array = new Int32Array(0);

  constructor(
    private readonly step: PartialAggregateStep,
    /** The most that its history may take. With 0 it keeps none. */
    private readonly historyBytes: number,
  ) {
    this.history = new History(historyBytes);
    this.merger = new GroupMerger(step);
  }

  add(partial: PartialBatch): void {
    const { origin = {} } = partial;
    const added = weightedGroups(groupsOf(partial, this.step), this.step, origin.weight ?? 1);
    const targets = this.addGroups(added);
    if (this.historyBytes > 0) this.history.record(origin, targets, added.states);
    if (origin.isFragment) return;
    this.#partitions++;
    this.#groupSum += added.length;
    this.#groupSquares += added.length ** 2;
  }

  countInto(tally: Tally): void {
    tally.add(this.merger, this.#sightings);
    tally.addLog(this.history.partials);
  }

  #unevenness(): number {
    const count = this.#partitions;
    if (count < 2 || this.#groupSum === 0) return 0;
    const relativeVariance = (count * this.#groupSquares) / this.#groupSum ** 2 - 1;
    return Math.sqrt(Math.max(0, relativeVariance) / (count - 1));
  }

  addGroups(added: MergedGroups): Int32Array[] {
    const targets = this.merger.add(added);
    const [groups] = targets;
    this.#sightings = extended(this.#sightings, this.merger.size);
    const rows = Float64Array.of(this.rows);
    const loop = new RowLoop();
    loop.line(`${loop.at(this.#sightings, loop.at(groups))}++;`);
    loop.line(`${loop.carry(rows)} += ${loop.at(doubles(added.states[0][0]))};`).run(added.length);
    [this.rows] = rows;
    return targets;
  }

  /** Of `groups`, which must be what the merger holds now. */
  describe({ length, states }: MergedGroups): Sample {
    const arePartitions = this.#partitions > 1;
    return {
      rows: this.rows,
      groups: length,
      unevenness: this.#unevenness(),
      sightings: () => ({
        counts: countSightings(arePartitions ? this.#sightings : doubles(states[0][0]), length),
        units: arePartitions ? this.#partitions : this.rows,
        arePartitions,
      }),
    };
  }
}

/** Groups as they would be if each of their rows occurred `weight` times. */
export function weightedGroups(
  groups: MergedGroups,
  { accumulators }: PartialAggregateStep,
  weight: number,
): MergedGroups {
  if (weight === 1) return groups;
  const states = groups.states.map(
    (state, i) => accumulatorKind(accumulators[i]).weighted?.(state, weight) ?? state,
  );
  return { ...groups, states };
}
