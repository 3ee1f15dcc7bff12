import {
  numberColumn,
  wholeNumberColumn,
  type BigIntColumn,
  type Column,
  type DataType,
  type NumberColumn,
} from '@ballpark/core';
import { slide, SPARE_SLOTS, type Summaries } from './sliding.js';
import type { Spans } from './spans.js';

class FloatTotals implements Summaries {
  readonly totals: Float64Array;
  readonly #slots: Float64Array;

  constructor({ values, valid, length }: NumberColumn) {
    this.totals = new Float64Array(length);
    this.#slots = new Float64Array(length + SPARE_SLOTS);
    this.#slots.set(values);
    if (valid) for (let i = 0; i < length; i++) if (!valid[i]) this.#slots[i] = 0;
  }

  clear(slot: number): void {
    this.#slots[slot] = 0;
  }

  merge(slot: number, other: number): void {
    this.#slots[slot] += this.#slots[other];
  }

  finish(position: number, slot: number): void {
    this.totals[position] = this.#slots[slot];
  }
}

/** Differences of running totals, or nothing if one of those might have lost a digit. */
function safeTotals({ values, valid }: NumberColumn, { starts, ends }: Spans): Column | undefined {
  const before = new Float64Array(values.length + 1);
  let magnitude = 0;
  for (let i = 0; i < values.length; i++) {
    const value = valid && !valid[i] ? 0 : values[i];
    before[i + 1] = before[i] + value;
    magnitude += Math.abs(value);
  }
  if (magnitude > Number.MAX_SAFE_INTEGER) return undefined;
  const totals = new Float64Array(values.length);
  for (let i = 0; i < totals.length; i++) totals[i] = before[ends[i]] - before[starts[i]];
  return numberColumn(totals);
}

function wideTotals({ values, valid }: NumberColumn | BigIntColumn, frames: Spans): Column {
  const before = [0n];
  for (let i = 0; i < values.length; i++)
    before.push(valid?.[i] === 0 ? before[i] : before[i] + BigInt(values[i]));
  return wholeNumberColumn(
    Array.from(frames.starts, (start, i) => before[frames.ends[i]] - before[start]),
  );
}

/** The total of each frame, which is 0 for one without values. */
export function movingTotals(
  column: NumberColumn | BigIntColumn,
  type: DataType,
  frames: Spans,
): Column {
  if (column.kind === 'bigint') return wideTotals(column, frames);
  if (type.kind !== 'float' && !column.isApproximate)
    return safeTotals(column, frames) ?? wideTotals(column, frames);
  const summaries = new FloatTotals(column);
  slide(frames, summaries);
  return numberColumn(summaries.totals, undefined, column.isApproximate);
}
