import { columnIn, columnOf, concat, take, type Batch, type Column } from '@ballpark/core';
import { loadColumn } from '../codegen/column-access.js';
import { Loop } from '../codegen/loop.js';
import { KeyTable } from '../kernels/key-table.js';
import type { PartialAggregateStep } from '../steps/partial-aggregate.js';
import { createAccumulator, keyName, stateNames } from './accumulator-kinds.js';
import type { Accumulator } from './accumulator.js';
import { allPresent, groupCode } from './group-code.js';

/** The merged state of every group, before any inference. */
export interface MergedGroups {
  readonly length: number;
  readonly keys: readonly Column[];
  /** The columns of each accumulator. */
  readonly states: readonly (readonly Column[])[];
}

/** Merges partial aggregates, each at a cost that depends on its own size alone. */
export class GroupMerger {
  readonly #table: KeyTable | undefined;
  readonly #accumulators: Accumulator[];
  /** For each key, the values of the groups that each partial added. */
  #keyParts: Column[][];

  constructor(private readonly step: PartialAggregateStep) {
    const { keys, accumulators } = step;
    this.#table = keys.length > 0 ? new KeyTable(keys.map((key) => key.type)) : undefined;
    this.#accumulators = accumulators.map(createAccumulator);
    this.#keyParts = keys.map(() => []);
    this.#reserve();
  }

  get size(): number {
    return this.#table?.size ?? 1;
  }

  add(partial: Batch): void {
    const keys = this.step.keys.map((_, i) => columnIn(partial, keyName(i)));
    const grouping = this.#table?.insert(keys, partial.length);
    if (grouping?.firstRows.length) {
      keys.forEach((key, i) => this.#keyParts[i].push(take(key, grouping.firstRows)));
      this.#reserve();
    }
    const loop = new Loop();
    const group = groupCode(loop, grouping?.groups);
    this.step.accumulators.forEach((spec, i) => {
      const state = stateNames(spec, i).map((name) => loadColumn(loop, columnIn(partial, name)));
      loop.onlyIf(allPresent(state), () => this.#accumulators[i].merge(group, state));
    });
    loop.run(partial.length);
  }

  read(): MergedGroups {
    this.#keyParts = this.#keyParts.map((parts) => (parts.length > 1 ? [concat(parts)] : parts));
    return {
      length: this.size,
      keys: this.#keyParts.map(([whole], i) => whole ?? columnOf(this.step.keys[i].type, [])),
      states: this.#accumulators.map((accumulator) => accumulator.read(this.size)),
    };
  }

  #reserve(): void {
    for (const accumulator of this.#accumulators) accumulator.reserve(this.size);
  }
}
