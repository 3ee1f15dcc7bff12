import {
  flatten,
  newArray,
  type Column,
  type DataType,
  type NumberColumn,
  type RowLoop,
} from '@ballpark/core';
import type { Tally } from '../memory/tally.js';
import { boundsOf } from './bounds.js';
import { groupDirectly, type DenseKey } from './group-dense.js';
import { KeyTable, type Grouping } from './key-table.js';

/** The values that one key has room for. A null takes one more place, after them. */
interface Axis {
  readonly least: number;
  readonly span: number;
  readonly hasNull: boolean;
}

// A large table may take about twice the memory of a hash table. A small one may be sparser, since it fills.
const SLOTS_PER_GROUP = 16;
const EARLY_SLOTS_PER_GROUP = 32;
const MOST_EARLY_SLOTS = 2 ** 24;
const LEAST_SLOTS = 4096;
const MOST_SLOTS = 2 ** 30;
// Room on both sides of the values seen, as a share of their span: at first, and once they have drifted.
const FIRST_SLACK = 1 / 64;
const LATER_SLACK = 1 / 4;

function mostSlotsFor(groups: number): number {
  const early = Math.min(MOST_EARLY_SLOTS, EARLY_SLOTS_PER_GROUP * groups);
  return Math.min(MOST_SLOTS, Math.max(LEAST_SLOTS, early, SLOTS_PER_GROUP * groups));
}

function axisFor(columns: readonly NumberColumn[], earlier: Axis | undefined): Axis {
  const bounds = columns.flatMap(({ values }) => (values.length > 0 ? boundsOf(values) : []));
  const [low, high] = [Math.min(...bounds), Math.max(...bounds)];
  const hasNull = earlier?.hasNull === true || columns.some(({ valid }) => valid);
  if (earlier && low >= earlier.least && high - earlier.least < earlier.span)
    return { ...earlier, hasNull };
  const slack = Math.floor((high - low + 1) * (earlier ? LATER_SLACK : FIRST_SLACK));
  const least = Math.max(Number.MIN_SAFE_INTEGER, low - slack);
  return { least, span: high - least + 1 + slack, hasNull };
}

function sizeOf({ span, hasNull }: Axis): number {
  return span + Number(hasNull);
}

/** Its code gives up at a value that the axis has no room for. */
function keyOn(axis: Axis, { values, valid }: NumberColumn): DenseKey {
  const code = (loop: RowLoop): string => {
    const span = loop.bindInt(axis.span);
    // A gap that wraps around in 32 bits stays out of range, as long as the axis lies within them.
    const isNarrow = values.BYTES_PER_ELEMENT < 8 && Math.abs(axis.least) + axis.span < 2 ** 31;
    const place = loop.define(
      isNarrow
        ? `(${loop.at(values)} - ${loop.bindInt(axis.least)}) | 0`
        : `${loop.at(values)} - ${loop.bind(axis.least)}`,
    );
    const misfits = isNarrow
      ? `${place} >>> 0 >= ${span} >>> 0`
      : `${place} < 0 || ${place} >= ${span}`;
    const check = `if (${misfits}) return false;`;
    const onNull = axis.hasNull ? `${place} = ${span};` : 'return false;';
    loop.line(valid ? `if (${loop.at(valid)} === 0) ${onNull} else ${check}` : check);
    return `(${place} | 0)`;
  };
  return { size: sizeOf(axis), code };
}

function areNumbers(columns: readonly Column[]): columns is NumberColumn[] {
  return columns.every((column) => column.kind === 'number');
}

/**
 * Numbers distinct keys from 0, in the order in which they first come, across any batches. Whole
 * numbers address a table directly for as long as they are dense, and are hashed otherwise.
 */
export class GroupIndex {
  size = 0;
  #direct: { readonly axes: readonly Axis[]; readonly slots: Int32Array } | undefined;
  #hashed: KeyTable | undefined;
  /** While keys are hashed: the slots that must be affordable before a direct table is tried again. */
  #slotsWanted = 0;

  /** `knownKeys` gives a column for each key, with a row for each group so far. */
  constructor(
    private readonly types: readonly DataType[],
    private readonly knownKeys: () => readonly Column[],
  ) {}

  /** Takes one or more rows. */
  insert(given: readonly Column[], length: number): Grouping {
    const keys = given.map(flatten);
    const grouping =
      this.#insertDirectly(keys, this.size, length) ??
      (this.#layOutFor(keys, length) ? this.#insertDirectly(keys, this.size, length) : undefined) ??
      this.#hashTable().insert(keys, length);
    this.size += grouping.firstRows.length;
    return grouping;
  }

  countInto(tally: Tally): void {
    tally.add(this.#direct?.slots, this.#hashed);
  }

  #insertDirectly(keys: readonly Column[], known: number, length: number): Grouping | undefined {
    if (!this.#direct || !areNumbers(keys)) return undefined;
    const { axes, slots } = this.#direct;
    const dense = keys.map((key, i) => keyOn(axes[i], key));
    return groupDirectly(dense, slots, known, length);
  }

  /** Makes a direct table that holds the known keys and has room for these, if that is worthwhile. */
  #layOutFor(keys: readonly Column[], length: number): boolean {
    const mostSlots = mostSlotsFor(this.size + length);
    if (this.#hashed && !(this.#slotsWanted <= mostSlots)) return false;
    this.#slotsWanted = Infinity;
    const [earlier, known] = [this.#direct?.axes, this.knownKeys()];
    this.#direct = undefined;
    const hasFloats = this.types.some(({ kind }) => kind === 'float');
    if (hasFloats || !areNumbers(keys) || !areNumbers(known)) return false;
    const axes = keys.map((key, i) => axisFor([known[i], key], earlier?.[i]));
    const slotCount = axes.reduce((product, axis) => product * sizeOf(axis), 1);
    // The margin keeps tries few where the keys spread as fast as they fill in.
    this.#slotsWanted = slotCount * (1 + LATER_SLACK);
    // A null row may hold NaN, which then spreads to the count.
    if (!(slotCount <= mostSlots)) return false;
    [this.#direct, this.#hashed] = [{ axes, slots: newArray(Int32Array, slotCount) }, undefined];
    if (this.size > 0) this.#insertDirectly(known, 0, this.size);
    return true;
  }

  #hashTable(): KeyTable {
    if (this.#hashed) return this.#hashed;
    this.#hashed = new KeyTable(this.types);
    this.#hashed.insert(this.knownKeys(), this.size);
    return this.#hashed;
  }
}
