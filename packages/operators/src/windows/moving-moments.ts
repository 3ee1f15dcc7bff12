import { numberColumn, type Column, type NumberColumn } from '@ballpark/core';
import { slide, SPARE_SLOTS, type Summaries } from './sliding.js';
import type { Spans } from './spans.js';

interface MomentArrays {
  readonly counts: Float64Array;
  readonly means: Float64Array;
  /** The sums of squared deviations from the means. */
  readonly squares: Float64Array;
}

function momentArrays(length: number): MomentArrays {
  const zeros = (): Float64Array => new Float64Array(length);
  return { counts: zeros(), means: zeros(), squares: zeros() };
}

function copy(from: MomentArrays, source: number, to: MomentArrays, target: number): void {
  to.counts[target] = from.counts[source];
  to.means[target] = from.means[source];
  to.squares[target] = from.squares[source];
}

class Moments implements Summaries {
  readonly results: MomentArrays;
  readonly #slots: MomentArrays;

  constructor({ values, valid, length }: NumberColumn) {
    this.results = momentArrays(length);
    this.#slots = momentArrays(length + SPARE_SLOTS);
    this.#slots.means.set(values);
    if (valid) this.#slots.counts.set(valid);
    else this.#slots.counts.fill(1, 0, length);
  }

  clear(slot: number): void {
    this.#slots.counts[slot] = 0;
  }

  /** By Chan's formula, which does not cancel for large values that lie close together. */
  merge(slot: number, other: number): void {
    const { counts, means, squares } = this.#slots;
    if (counts[other] === 0) return;
    if (counts[slot] === 0) return copy(this.#slots, other, this.#slots, slot);
    const gap = means[other] - means[slot];
    const share = counts[other] / (counts[slot] + counts[other]);
    squares[slot] += squares[other] + counts[slot] * share * gap * gap;
    means[slot] += gap * share;
    counts[slot] += counts[other];
  }

  finish(position: number, slot: number): void {
    copy(this.#slots, slot, this.results, position);
  }
}

/** The state that the `moments` accumulator would have for each frame. */
export function movingMoments(column: NumberColumn, frames: Spans): Column[] {
  const summaries = new Moments(column);
  slide(frames, summaries);
  const { counts, means, squares } = summaries.results;
  return [counts, means, squares].map((values) => numberColumn(values));
}
