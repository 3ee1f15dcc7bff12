import {
  dictionaryColumn,
  flatten,
  gather,
  newArray,
  numberColumn,
  RowLoop,
  rowRange,
  totalLength,
  type Column,
  type DataType,
} from '@ballpark/core';
import { groupPairs } from '../kernels/group-pairs.js';
import { GroupTable } from '../kernels/group-table.js';
import type { Tally } from '../memory/tally.js';
import { extended, type Collector } from './accumulator.js';
import { doubles } from './aggregate-function.js';

/** Rows that have been taken in, and have not yet been matched with the table's. */
interface Waiting {
  readonly owners: Int32Array;
  readonly values: Int32Array;
  readonly counts: ArrayLike<number>;
  readonly targets: Int32Array;
}

// Rows wait until they outnumber the table's, so that each takes part in only a few matchings.
const LEAST_ROWS_MATCHED = 2 ** 20;
// A partial takes about as much memory as this many rows, apart from its own.
const ROWS_PER_PARTIAL = 64;

export function addCounts(
  counts: Float64Array,
  pairs: Int32Array,
  amounts?: ArrayLike<number>,
): void {
  const loop = new RowLoop();
  loop
    .line(`${loop.at(counts, loop.at(pairs))} += ${amounts ? loop.at(amounts) : 1};`)
    .run(pairs.length);
}

function endToEnd(parts: readonly Int32Array[]): Int32Array {
  const all = newArray(Int32Array, totalLength(parts));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

/**
 * How often each group has each value. Rows are matched in bulk, which takes a fraction of the time
 * that a hash table of millions of pairs spends on missing the cache.
 */
export class FrequencyTable implements Collector {
  readonly #distinct: GroupTable;
  #owners: Int32Array = new Int32Array(0);
  #values: Int32Array = new Int32Array(0);
  #counts: Float64Array = new Float64Array(0);
  #groupCount = 0;
  #waiting: Waiting[] = [];
  #waitingRows = 0;

  constructor(type: DataType) {
    this.#distinct = new GroupTable([type]);
  }

  merge(groups: Int32Array | undefined, state: readonly Column[], groupCount: number): Int32Array {
    const [own, counts] = [doubles(state[0]) as Int32Array, doubles(state[2])];
    if (groupCount > 1 && this.#groupCount <= 1) this.#listValuesOfOneGroup();
    this.#groupCount = groupCount;
    const values = this.#distinct.insert([state[1]], own.length).groups;
    // With one group, the pairs are just the values.
    if (groupCount <= 1) return this.#count(values, counts, this.#distinct.size);
    const targets = new Int32Array(own.length);
    this.#waiting.push({ owners: groups ? gather(groups, own) : own, values, counts, targets });
    this.#waitingRows += own.length + ROWS_PER_PARTIAL;
    if (this.#waitingRows > Math.max(LEAST_ROWS_MATCHED, this.#owners.length)) this.#match();
    return targets;
  }

  read(): Column[] {
    if (this.#groupCount <= 1) this.#listValuesOfOneGroup();
    this.#match();
    const entries = flatten(this.#distinct.keys()[0]);
    return [
      numberColumn(this.#owners),
      this.#groupCount <= 1 ? entries : dictionaryColumn(this.#values, entries),
      numberColumn(this.#counts.slice(0, this.#owners.length)),
    ];
  }

  countInto(tally: Tally): void {
    tally.add(this.#distinct, this.#owners, this.#values, this.#counts);
    tally.addLog(this.#waiting);
  }

  #listValuesOfOneGroup(): void {
    const { size } = this.#distinct;
    [this.#owners, this.#values] = [new Int32Array(size), rowRange(0, size)];
  }

  #count(pairs: Int32Array, counts: ArrayLike<number>, size: number): Int32Array {
    this.#counts = extended(this.#counts, size);
    addCounts(this.#counts, pairs, counts);
    return pairs;
  }

  #match(): void {
    const waiting = this.#waiting;
    if (waiting.length === 0) return;
    const owners = endToEnd([this.#owners, ...waiting.map((rows) => rows.owners)]);
    const values = endToEnd([this.#values, ...waiting.map((rows) => rows.values)]);
    const [pairs, size] = groupPairs(
      { ids: owners, limit: this.#groupCount },
      { ids: values, limit: this.#distinct.size },
    );
    let start = this.#owners.length;
    for (const { targets, counts } of waiting) {
      targets.set(pairs.subarray(start, (start += targets.length)));
      this.#count(targets, counts, size);
    }
    [this.#owners, this.#values] = [owners.subarray(0, size), values.subarray(0, size)];
    [this.#waiting, this.#waitingRows] = [[], 0];
  }
}
