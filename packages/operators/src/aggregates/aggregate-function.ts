import { flatten, type Bound, type Column, type DataType, type PlanField } from '@ballpark/core';
import type { Resampling } from '../uncertainty/resampling.js';
import type { AccumulatorSpec } from './accumulator.js';

export interface AggregateCall {
  readonly name: string;
  readonly args: readonly Bound[];
  readonly type: DataType;
  readonly settings?: unknown;
  /** The degree of the first argument, if that is itself made of totals. */
  readonly inputDegree?: number;
}

/** How the state so far relates to the final one. */
export interface Scaling {
  /** How many rows each row of a group stands for. */
  readonly scale: number;
  /** By how much the totals among the input's columns are overstated. */
  readonly inflation: number;
  readonly isFinal: boolean;
}

export interface Inference extends Scaling {
  /** The number of groups. */
  readonly length: number;
}

/** The selected groups' estimates from their state in one replicate. */
export type ReplicateInference = (replicate: number, scale: number) => ArrayLike<number>;

/** How the errors of an aggregate over sampled rows are found. */
export interface ErrorTraits {
  /** Whether replicates weight the partitions, or leave half of them out. */
  readonly by: 'weights' | 'halves';
  /** A quicker way to what `infer` would give for the state of each half. */
  inferHalves?(needed: readonly Resampling[]): ReplicateInference;
  /** The position among its needs of a count that only tells whether a group has a value. */
  readonly presenceAt?: number;
  /** It keeps moving one way as the sample grows. */
  readonly drifts?: boolean;
  readonly limit?: PlanField['limit'];
  readonly isOneSided?: boolean;
  /** For a call whose settings make it an extreme: the limit that it has, as its only bound. */
  extremeLimit?(call: AggregateCall): PlanField['limit'];
  /** Whether a group's final value may well lie beyond all its rows so far, where no replicate reaches. */
  isOutOfReach?(
    state: readonly Column[],
    inference: Inference,
    call: AggregateCall,
  ): (group: number) => boolean;
  /** The least error to allow for in each group, however well the partitions agree. */
  resolution?(state: readonly Column[], inference: Inference, call: AggregateCall): ByGroup;
  /** For the growth model: the standard error if rows are independent draws, and the state for that. */
  noise?(
    state: readonly Column[],
    inference: Inference & { readonly sampledRows: number },
    call: AggregateCall,
  ): ByGroup;
  noiseNeeds?(call: AggregateCall): AccumulatorSpec[];
}

/** For a result that any one row to come may change beyond all bounds, so that it has no interval. */
export const UNKNOWN_ERRORS: ErrorTraits = { by: 'halves', isOutOfReach: () => () => true };

export type ByGroup = (group: number) => number;

export interface AggregateFunction {
  readonly errors: ErrorTraits;
  /** It grows with the rows, as a sum does. */
  readonly isTotal?: boolean;
  /** What users call it, if that is not its name here. */
  readonly title?: string;
  bind(name: string, args: readonly Bound[], settings: unknown): AggregateCall;
  needs(call: AggregateCall): AccumulatorSpec[];
  /** The estimates of the final values, from the columns of the needed accumulators, in order. */
  infer(state: readonly Column[], inference: Inference, call: AggregateCall): Column;
}

/** By how much the first argument's values already stand for rows that have not come yet. */
export function overstatement({ inflation }: Scaling, { inputDegree = 0 }: AggregateCall): number {
  return inflation ** inputDegree;
}

export function doubles(column: Column): ArrayLike<number> {
  const flat = flatten(column);
  if (flat.kind === 'number') return flat.values;
  return Float64Array.from((flat as { values: ArrayLike<bigint> }).values, (value) =>
    Number(value),
  );
}

/** Which groups have enough values for a result, or nothing if all have. Weighted counts are fractional. */
export function havingAtLeast(least: number, counts: ArrayLike<number>): Uint8Array | undefined {
  let first = 0;
  while (first < counts.length && counts[first] > least - 1) first++;
  if (first === counts.length) return undefined;
  const valid = new Uint8Array(counts.length);
  for (let i = 0; i < valid.length; i++) valid[i] = counts[i] > least - 1 ? 1 : 0;
  return valid;
}

/** With NaN for null. */
export function numbersIn(column: Column): ArrayLike<number> {
  const flat = flatten(column);
  const { valid } = flat;
  if (!valid) return doubles(flat);
  const values = new Float64Array(doubles(flat));
  for (let i = 0; i < values.length; i++) if (valid[i] === 0) values[i] = NaN;
  return values;
}
