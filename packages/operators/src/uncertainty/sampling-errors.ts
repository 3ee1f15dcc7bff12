import { take, type Column, type Uncertainty } from '@ballpark/core';
import {
  addError,
  isFlat,
  OTHER_ERRORS,
  REPLICATES,
  scatteredSign,
  Weighting,
} from '@ballpark/inference';
import { accumulatorKind } from '../aggregates/accumulator-kinds.js';
import { doubles, numbersIn, type Scaling } from '../aggregates/aggregate-function.js';
import type { Aggregation } from '../aggregates/aggregation.js';
import { AGGREGATE_FUNCTIONS } from '../aggregates/functions.js';
import type { MergedGroups } from '../aggregates/group-merger.js';
import { bucketSums, type History, type Selection } from './history.js';
import type { Resampled } from './resampling.js';

/** One output's values for the selected groups: all replicates of the first, then of the second. */
export type OutputReplicates = (output: Aggregation['outputs'][number]) => Float64Array;

/** Where an aggregate's errors come from. */
export type ErrorModel = (groups: Selection) => OutputReplicates;

/** Lays out the values that `valuesIn` gives for each replicate. */
export function interleaved(
  length: number,
  valuesIn: (replicate: number) => ArrayLike<number>,
): Float64Array {
  const all = new Float64Array(length * REPLICATES);
  for (let replicate = 0; replicate < REPLICATES; replicate++) {
    const values = valuesIn(replicate);
    for (let i = 0; i < length; i++) all[i * REPLICATES + replicate] = values[i];
  }
  return all;
}

function bucketsWithRows(counts: Float64Array): Uint8Array {
  const buckets = new Uint8Array(counts.length / REPLICATES);
  for (let i = 0; i < counts.length; i++) if (counts[i] > 0) buckets[Math.floor(i / REPLICATES)]++;
  return buckets;
}

const AGREEING_BUCKETS = 5;

export interface SampledAggregate {
  readonly aggregation: Aggregation;
  readonly merged: MergedGroups;
  readonly scaling: Scaling;
  estimateOf(name: string): Column;
}

/** The errors of an aggregate over random partitions, from the differences between them. */
export function samplingErrors(
  { aggregation, merged, scaling, estimateOf }: SampledAggregate,
  history: History,
  draws: NonNullable<Uncertainty['draws']>,
): ErrorModel {
  const { length: partialCount } = history.partials;
  const keptRows = history.isFull ? history.rows : draws.rows;
  const sumOf = (rows: Float64Array): number => rows.reduce((sum, count) => sum + count);
  return (groups) => {
    const partials = history.partials.slice(0, partialCount);
    const weighting = new Weighting({ rows: keptRows, fraction: draws.fraction });
    const amplification = Math.sqrt(sumOf(draws.rows) / sumOf(keptRows));
    const { length } = groups.rows;
    const resampled = new Map<number, Resampled>();
    const resample = (position: number): Resampled => {
      const spec = aggregation.partial.accumulators[position];
      const contributions = partials.map((partial) => partial[position]);
      const resampling = {
        merged: merged.states[position],
        contributions,
        groups,
        weighting,
        amplification,
      };
      const states = resampled.get(position) ?? accumulatorKind(spec).resample(resampling, spec);
      resampled.set(position, states);
      return states;
    };
    const rowsByBucket = bucketSums(
      partials.map(([rowCount]) => rowCount),
      groups,
      ({ state }) => doubles(state[0]),
    );
    const support = bucketsWithRows(rowsByBucket);

    return ({ name, call, needs }) => {
      const { infer, errors, isTotal } = AGGREGATE_FUNCTIONS[call.name];
      const estimates = numbersIn(take(estimateOf(name), groups.rows));
      const inferFrom = (
        way: keyof Resampled,
        replicate: number,
        scale: number,
      ): ArrayLike<number> => {
        const state = needs.flatMap((position) => resample(position)[way]?.(replicate) ?? []);
        return numbersIn(infer(state, { ...scaling, scale, length }, call));
      };
      const fromHalf = (replicate: number): ArrayLike<number> => {
        const share = weighting.positiveShare(replicate);
        if (amplification > 1) return new Float64Array(length).fill(NaN);
        if (share < 1e-9) return estimates;
        // What changed while the sample last doubled may change as much with each doubling to come.
        const reach = errors.drifts
          ? Math.max(weighting.swing, -Math.log2(draws.fraction))
          : weighting.swing;
        const halves = inferFrom('half', replicate, scaling.scale / share);
        return new Float64Array(estimates).map((whole, i) => {
          if (Number.isNaN(halves[i])) return whole;
          const steady = whole + reach * (whole - halves[i]);
          if (!(errors.drifts && isTotal && whole > halves[i])) return steady;
          // Such a total compounds: where each partition has its own values, it doubles every time.
          return Math.max(steady, whole * Math.min(2, whole / halves[i]) ** reach);
        });
      };
      const values = interleaved(
        length,
        errors.by === 'halves' ? fromHalf : (r) => inferFrom('weighted', r, scaling.scale),
      );

      const state = needs.flatMap((position) => merged.states[position]);
      const inference = { ...scaling, length: merged.length };
      const steps = errors.resolution?.(state, inference, call);
      const isOutOfReach = errors.isOutOfReach?.(state, inference, call);
      // One partition shows how large a total is, and so its error, but nothing of how a mean varies.
      const leastSupport = isTotal ? 1 : 2;
      groups.rows.forEach((group, i) => {
        const own = values.subarray(i * REPLICATES, (i + 1) * REPLICATES);
        // Partitions that all agree do not show that the rest will, but a total is always lumpy.
        const needsFloor = isTotal || (support[i] >= AGREEING_BUCKETS && isFlat(own, estimates[i]));
        const isUnknown = support[i] < leastSupport || isOutOfReach?.(group);
        const step = isUnknown ? NaN : needsFloor ? (steps?.(group) ?? 0) : 0;
        addError(own, step * scatteredSign(group), OTHER_ERRORS.resolution);
      });
      return values;
    };
  };
}
