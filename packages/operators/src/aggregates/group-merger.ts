import { columnIn, mapOnce, rowRange, type Batch, type Column } from '@ballpark/core';
import { loadColumn } from '../codegen/column-access.js';
import { Loop } from '../codegen/loop.js';
import { GroupTable } from '../kernels/group-table.js';
import type { Tally } from '../memory/tally.js';
import type { PartialAggregateStep } from '../steps/partial-aggregate.js';
import { accumulatorKind, keyName, stateNames } from './accumulator-kinds.js';
import type { Accumulator, Collector, GroupCode } from './accumulator.js';
import { allPresent, groupCode } from './group-code.js';
import { count } from './totals.js';

/** The state of some groups, before any inference. */
export interface MergedGroups {
  readonly length: number;
  readonly keys: readonly Column[];
  /** The columns of each accumulator. */
  readonly states: readonly (readonly Column[])[];
}

/** The groups in the batch that a partial aggregate gave. */
export function groupsOf(batch: Batch, { keys, accumulators }: PartialAggregateStep): MergedGroups {
  return {
    length: batch.length,
    keys: keys.map((_, i) => columnIn(batch, keyName(i))),
    states: accumulators.map((spec, i) => stateNames(spec, i).map((name) => columnIn(batch, name))),
  };
}

/** The reverse of `groupsOf`. */
export function partialOf(
  { length, keys, states }: MergedGroups,
  { accumulators }: PartialAggregateStep,
): Batch {
  const columns = new Map(keys.map((key, i) => [keyName(i), key]));
  accumulators.forEach((spec, i) =>
    stateNames(spec, i).forEach((name, part) => columns.set(name, states[i][part])),
  );
  return { length, columns };
}

export function mergedGroupsOf(
  partials: readonly Batch[],
  step: PartialAggregateStep,
): MergedGroups {
  const merger = new GroupMerger(step);
  for (const partial of partials) merger.add(groupsOf(partial, step));
  return merger.read();
}

function emitMerge(accumulator: Accumulator, group: GroupCode, columns: readonly Column[]): void {
  const state = columns.map((column) => loadColumn(group.loop, column));
  group.loop.onlyIf(allPresent(state), () => accumulator.merge(group, state));
}

/** Merges partial aggregates, each at a cost that depends on its own size alone. */
export class GroupMerger {
  readonly #table: GroupTable | undefined;
  /** A count shares the first one, which counts the rows, until it meets a null. */
  readonly #holders: (Accumulator | Collector)[];

  constructor(step: PartialAggregateStep) {
    const { keys, accumulators } = step;
    this.#table = keys.length > 0 ? new GroupTable(keys.map((key) => key.type)) : undefined;
    const rowCounter = count.create([]);
    this.#holders = accumulators.map((spec) => {
      const kind = accumulatorKind(spec);
      if (kind === count) return rowCounter;
      return 'collect' in kind
        ? kind.createCollector(spec)
        : kind.create(spec.args.map((arg) => arg.type));
    });
    this.#reserve();
  }

  get size(): number {
    return this.#table?.size ?? 1;
  }

  /** For each accumulator, gives the row of its merged state that each added row goes into by the next `read`. */
  add({ length, keys, states }: MergedGroups): Int32Array[] {
    states.forEach(([counts], i) => {
      if (this.#sharesRowCount(i) && counts !== states[0][0] && length > 0) this.#countApart(i);
    });
    const grouping = this.#table?.insert(keys, length);
    if (grouping?.firstRows.length) this.#reserve();
    const loop = new Loop();
    const group = groupCode(loop, grouping?.groups);
    const groups = grouping?.groups ?? new Int32Array(length);
    const targets = this.#holders.map((holder, i) => {
      if (!('update' in holder)) return holder.merge(groups, states[i], this.size) ?? groups;
      if (!this.#sharesRowCount(i)) emitMerge(holder, group, states[i]);
      return groups;
    });
    loop.run(length);
    return targets;
  }

  read(): MergedGroups {
    return {
      length: this.size,
      keys: this.#table?.keys() ?? [],
      states: mapOnce(this.#holders, (holder) => holder.read(this.size)),
    };
  }

  countInto(tally: Tally): void {
    tally.add(this.#table, ...new Set(this.#holders));
  }

  #sharesRowCount(position: number): boolean {
    return position > 0 && this.#holders[position] === this.#holders[0];
  }

  #countApart(position: number): void {
    const [own, loop] = [count.create([]), new Loop()];
    own.reserve(this.size);
    emitMerge(own, groupCode(loop, rowRange(0, this.size)), this.#holders[0].read(this.size));
    loop.run(this.size);
    this.#holders[position] = own;
  }

  #reserve(): void {
    for (const holder of this.#holders) if ('reserve' in holder) holder.reserve(this.size);
  }
}
