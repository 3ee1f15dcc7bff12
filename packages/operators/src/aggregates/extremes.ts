import {
  isBytes,
  numberColumn,
  wholeNumberColumn,
  type Column,
  type DataType,
  type Whole,
} from '@ballpark/core';
import { compare } from '../codegen/compare.js';
import type { Value } from '../codegen/value.js';
import { sizeOfBigInts } from '../memory/size.js';
import type { Tally } from '../memory/tally.js';
import {
  extended,
  firstOf,
  type Accumulator,
  type AccumulatorKind,
  type GroupCode,
} from './accumulator.js';
import { ByteSlots } from './byte-slots.js';
import { resampleExtremes } from './extreme-replicates.js';

type Direction = 'lt' | 'gt';

class NumberExtreme implements Accumulator {
  /** A plain array from the first `bigint` on. */
  #best: Float64Array | Whole[] = new Float64Array(0);
  #seen = new Uint8Array(0);
  #isApproximate = false;

  constructor(
    private readonly direction: Direction,
    private readonly type: DataType,
  ) {}

  reserve(groups: number): void {
    if (Array.isArray(this.#best)) while (this.#best.length < groups) this.#best.push(0);
    else this.#best = extended(this.#best, groups);
    this.#seen = extended(this.#seen, groups);
  }

  update(group: GroupCode, [value]: readonly Value[]): void {
    if (value.form === 'bigint' && !Array.isArray(this.#best)) this.#best = Array.from(this.#best);
    this.#isApproximate ||= value.form === 'approximate';
    const { loop } = group;
    const [best, seen] = [group.cell(this.#best), group.cell(this.#seen)];
    const current: Value = { form: 'number', code: loop.define(best) };
    const wins = compare(loop, value, this.direction, current, this.type);
    loop.onlyIf(`${wins} | (${seen} ^ 1)`, () =>
      loop.line(`${best} = ${value.code}; ${seen} = 1;`),
    );
  }

  merge(group: GroupCode, state: readonly Value[]): void {
    this.update(group, state);
  }

  countInto(tally: Tally): void {
    if (Array.isArray(this.#best)) tally.addSize(sizeOfBigInts(this.#best.length));
    else tally.add(this.#best);
    tally.add(this.#seen);
  }

  read(groups: number): Column[] {
    const best = Array.isArray(this.#best)
      ? this.#best.slice(0, groups)
      : firstOf(this.#best, groups);
    const seen = firstOf(this.#seen, groups);
    const valid = seen.includes(0) ? seen : undefined;
    if (!Array.isArray(best)) return [numberColumn(best, valid, this.#isApproximate)];
    if (!this.#isApproximate) return [wholeNumberColumn(best, valid)];
    return [numberColumn(Float64Array.from(best, Number), valid, true)];
  }
}

class BytesExtreme implements Accumulator {
  readonly #best = new ByteSlots();
  readonly #sign: number;

  constructor(direction: Direction) {
    this.#sign = direction === 'lt' ? -1 : 1;
  }

  reserve(groups: number): void {
    this.#best.reserve(groups);
  }

  offer(group: number, data: Uint8Array, start: number, end: number): void {
    const best = this.#best;
    if (!best.has(group) || this.#sign * best.compare(group, data, start, end) < 0)
      best.set(group, data, start, end);
  }

  update({ loop, id }: GroupCode, [value]: readonly Value[]): void {
    loop.line(`${loop.bind(this)}.offer(${id}, ${value.code});`);
  }

  merge(group: GroupCode, state: readonly Value[]): void {
    this.update(group, state);
  }

  countInto(tally: Tally): void {
    tally.add(this.#best);
  }

  read(groups: number): Column[] {
    return [this.#best.read(groups)];
  }
}

function extreme(direction: Direction): AccumulatorKind {
  return {
    width: 1,
    resample: (resampling) => resampleExtremes(resampling, direction === 'lt' ? -1 : 1),
    isWhole: ({ args }) => args[0].type.kind !== 'float',
    create: ([type]) =>
      isBytes(type) ? new BytesExtreme(direction) : new NumberExtreme(direction, type),
  };
}

export const least = extreme('lt');
export const greatest = extreme('gt');
