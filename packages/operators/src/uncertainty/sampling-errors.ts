import { take, type Column, type Uncertainty } from '@ballpark/core';
import {
  isFlatAt,
  OTHER_ERRORS,
  scatteredSign,
  Weighting,
  withErrors,
  type Replicates,
} from '@ballpark/inference';
import { accumulatorKind } from '../aggregates/accumulator-kinds.js';
import {
  doubles,
  numbersIn,
  type ReplicateInference,
  type Scaling,
} from '../aggregates/aggregate-function.js';
import type { Aggregation } from '../aggregates/aggregation.js';
import { AGGREGATE_FUNCTIONS } from '../aggregates/functions.js';
import type { MergedGroups } from '../aggregates/group-merger.js';
import { bucketMasks, bucketsInMask, type History, type Selection } from './history.js';
import { eachReplicate } from './replicate-layout.js';
import type { Resampled, Resampling } from './resampling.js';

/** One output's values for the selected groups, in each replicate. */
export type OutputReplicates = (output: Aggregation['outputs'][number]) => Replicates;

/** Where an aggregate's errors come from. */
export type ErrorModel = (groups: Selection) => OutputReplicates;

/** Turns a half's values into a replicate's, in which each lies `reach` times as far the other way. */
function reflected(
  estimates: ArrayLike<number>,
  halves: ArrayLike<number>,
  reach: number,
  compounds: boolean,
): Float64Array {
  const [values, doubled] = [new Float64Array(estimates.length), 2 ** reach];
  for (let i = 0; i < values.length; i++) {
    const whole = estimates[i];
    const half = halves[i];
    values[i] = Number.isNaN(half) ? whole : whole + reach * (whole - half);
    // Where each partition has its own values, such a total doubles every time.
    if (compounds && whole > half) {
      const growth = whole / half;
      values[i] = Math.max(values[i], whole * (growth >= 2 ? doubled : growth ** reach));
    }
  }
  return values;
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
    const resamplingOf = (position: number): Resampling => ({
      merged: merged.states[position],
      contributions: partials.map((partial) => partial[position]),
      groups,
      weighting,
      amplification,
    });
    // By state, since counts with no nulls share one.
    const resampled = new Map<readonly Column[], Resampled>();
    const resample = (position: number): Resampled => {
      const [spec, state] = [aggregation.partial.accumulators[position], merged.states[position]];
      const states =
        resampled.get(state) ?? accumulatorKind(spec).resample(resamplingOf(position), spec);
      resampled.set(state, states);
      return states;
    };
    const support = bucketMasks(resamplingOf(0).contributions, groups, ({ state }) =>
      doubles(state[0]),
    ).map(bucketsInMask);

    return ({ name, call, needs }) => {
      const { infer, errors, isTotal } = AGGREGATE_FUNCTIONS[call.name];
      const estimates = numbersIn(take(estimateOf(name), groups.rows));
      const inferenceFrom = (way: keyof Resampled): ReplicateInference => {
        const states = needs.map((position, i) => {
          // Weights are positive unless they are amplified, so they leave a count above zero.
          if (i !== errors.presenceAt || amplification !== 1) return resample(position)[way];
          const counts = [take(merged.states[position][0], groups.rows)];
          return () => counts;
        });
        return (replicate, scale) => {
          const state: Column[] = [];
          for (const stateIn of states) if (stateIn) state.push(...stateIn(replicate));
          const { inflation, isFinal } = scaling;
          return numbersIn(infer(state, { scale, inflation, isFinal, length }, call));
        };
      };
      let ofHalves: ReplicateInference | undefined;
      const fromHalf = (replicate: number): ArrayLike<number> => {
        const share = weighting.positiveShare(replicate);
        if (amplification > 1) return new Float64Array(length).fill(NaN);
        if (share < 1e-9) return estimates;
        // What changed while the sample last doubled may change as much with each doubling to come.
        const reach = errors.drifts
          ? Math.max(weighting.swing, -Math.log2(draws.fraction))
          : weighting.swing;
        ofHalves ??= errors.inferHalves?.(needs.map(resamplingOf)) ?? inferenceFrom('half');
        const halves = ofHalves(replicate, scaling.scale / share);
        return reflected(estimates, halves, reach, Boolean(errors.drifts && isTotal));
      };
      const weighted = errors.by === 'weights' && inferenceFrom('weighted');
      const values = eachReplicate(weighted ? (r) => weighted(r, scaling.scale) : fromHalf);

      const state = needs.flatMap((position) => merged.states[position]);
      const inference = { ...scaling, length: merged.length };
      const steps = errors.resolution?.(state, inference, call);
      const isOutOfReach = errors.isOutOfReach?.(state, inference, call);
      // One partition shows how large a total is, and so its error, but nothing of how a mean varies.
      const leastSupport = isTotal ? 1 : 2;
      const floors = new Float64Array(length);
      groups.rows.forEach((group, i) => {
        // Partitions that all agree do not show that the rest will, but a total is always lumpy.
        const needsFloor =
          isTotal || (support[i] >= AGREEING_BUCKETS && isFlatAt(values, i, estimates[i]));
        const isUnknown = support[i] < leastSupport || isOutOfReach?.(group);
        floors[i] =
          scatteredSign(group) * (isUnknown ? NaN : needsFloor ? (steps?.(group) ?? 0) : 0);
      });
      return withErrors(values, floors, OTHER_ERRORS.resolution);
    };
  };
}
