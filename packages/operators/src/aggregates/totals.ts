import {
  claimHeap,
  numberColumn,
  wholeNumberColumn,
  type Column,
  type DataType,
} from '@ballpark/core';
import { isUnsafe } from '../codegen/exact-numbers.js';
import type { Value } from '../codegen/value.js';
import { sizeOfBigInts } from '../memory/size.js';
import type { Tally } from '../memory/tally.js';
import {
  extended,
  firstOf,
  weightedAt,
  type Accumulator,
  type AccumulatorKind,
  type GroupCode,
} from './accumulator.js';
import { reweighted, type Resampled, type Resampling } from '../uncertainty/resampling.js';
import { doubles } from './aggregate-function.js';

class FloatTotal implements Accumulator {
  protected totals: Float64Array = new Float64Array(0);

  reserve(groups: number): void {
    this.totals = extended(this.totals, groups);
  }

  update(group: GroupCode, args: readonly Value[]): void {
    this.merge(group, args);
  }

  merge(group: GroupCode, [value]: readonly Value[]): void {
    group.loop.line(`${group.cell(this.totals)} += ${value.code};`);
  }

  countInto(tally: Tally): void {
    tally.add(this.totals);
  }

  read(groups: number): Column[] {
    return [numberColumn(firstOf(this.totals, groups))];
  }
}

class Count extends FloatTotal {
  override update(group: GroupCode): void {
    this.merge(group, [{ form: 'number', code: '1' }]);
  }
}

/** Adds in doubles, and moves a total into a `bigint` just before it would lose a digit. */
class ExactTotal extends FloatTotal {
  readonly #carried: (bigint | undefined)[] = [];
  #isApproximate = false;

  carry(group: number, amount: bigint): void {
    while (this.#carried.length <= group) this.#carried.push(undefined);
    this.#carried[group] = (this.#carried[group] ?? 0n) + amount;
  }

  override merge(group: GroupCode, [value]: readonly Value[]): void {
    const { loop } = group;
    const carry = (amount: string): void => {
      loop.line(`${loop.bind(this)}.carry(${group.id}, ${amount});`);
    };
    if (value.form === 'bigint') return carry(value.code);
    this.#isApproximate ||= value.form === 'approximate';
    if (this.#isApproximate) return super.merge(group, [value]);
    const cell = group.cell(this.totals);
    const total = loop.define(`${cell} + ${value.code}`);
    loop.onlyIf(isUnsafe(total), () => {
      carry(`BigInt(${cell})`);
      loop.line(`${total} = ${value.code};`);
    });
    loop.line(`${cell} = ${total};`);
  }

  override countInto(tally: Tally): void {
    super.countInto(tally);
    tally.addSize(sizeOfBigInts(this.#carried.length));
  }

  override read(groups: number): Column[] {
    const totals = firstOf(this.totals, groups);
    const carried = this.#carried;
    if (carried.length === 0 || this.#isApproximate) {
      carried.forEach((amount, group) => (totals[group] += Number(amount ?? 0)));
      return [numberColumn(totals, undefined, this.#isApproximate)];
    }
    claimHeap(sizeOfBigInts(groups).bytes);
    return [wholeNumberColumn(Array.from(totals, (rest, i) => BigInt(rest) + (carried[i] ?? 0n)))];
  }
}

function resampleTotals(resampling: Resampling): Resampled {
  const merged = doubles(resampling.merged[0]);
  const weighted = reweighted(
    resampling,
    resampling.groups,
    (group) => merged[group],
    ({ state }) => doubles(state[0]),
  );
  return { weighted: (replicate) => [numberColumn(weighted(replicate), undefined, true)] };
}

export const count: AccumulatorKind = {
  width: 1,
  weighted: weightedAt(0),
  resample: resampleTotals,
  isWhole: () => true,
  create: () => new Count(),
};

export const total: AccumulatorKind = {
  width: 1,
  weighted: weightedAt(0),
  resample: resampleTotals,
  isWhole: ({ args }) => args[0].type.kind !== 'float',
  create: ([type]: readonly DataType[]) =>
    type.kind === 'float' ? new FloatTotal() : new ExactTotal(),
};
