import {
  Frame,
  identityOf,
  LazyColumn,
  type Bound,
  type Column,
  type NamedBound,
} from '@ballpark/core';
import type { PartialAggregateStep } from '../steps/partial-aggregate.js';
import type { AccumulatorSpec } from './accumulator.js';
import type { AggregateCall, Scaling } from './aggregate-function.js';
import { AGGREGATE_FUNCTIONS } from './functions.js';
import type { MergedGroups } from './group-merger.js';

export interface NamedAggregate {
  readonly name: string;
  readonly call: AggregateCall;
}

/** An aggregate in two halves: the state to accumulate, and the columns to infer from it. */
export interface Aggregation {
  /** Its first accumulator counts the rows. */
  readonly partial: PartialAggregateStep;
  readonly keyNames: readonly string[];
  /** Each output, and the positions of the accumulators that it needs. */
  readonly outputs: readonly (NamedAggregate & {
    readonly needs: readonly number[];
    readonly noiseNeeds: readonly number[];
  })[];
  /** Its errors come from the growth model, which needs further accumulators. */
  readonly isModelled: boolean;
}

export const EXACT_SCALING: Scaling = { scale: 1, inflation: 1, isFinal: true };

const serialNumbers = new WeakMap<object, number>();
let lastSerialNumber = 0;

/** Settings that hold functions are the same only if they are one object. */
export function identityOfSettings(settings: unknown): string {
  const isOpaque = Object.values(settings ?? {}).some((member) => typeof member === 'function');
  if (!isOpaque) return JSON.stringify(settings) ?? '';
  if (!serialNumbers.has(settings as object))
    serialNumbers.set(settings as object, ++lastSerialNumber);
  return `#${serialNumbers.get(settings as object)}`;
}

/** Text that two calls share only if they compute the same thing. */
export function identityOfAggregate({ name, args, settings }: AggregateCall): string {
  return `${name}(${args.map(identityOf).join()})${identityOfSettings(settings)}`;
}

export function bindAggregateFunction(
  name: string,
  args: readonly Bound[],
  settings?: unknown,
): AggregateCall {
  return AGGREGATE_FUNCTIONS[name].bind(name, args, settings);
}

/** Aggregates that need the same accumulator share it. */
export function aggregationOf(
  keys: readonly NamedBound[],
  aggregates: readonly NamedAggregate[],
  isModelled: boolean,
): Aggregation {
  const accumulators: AccumulatorSpec[] = [];
  const positions = new Map<string, number>();
  const positionOf = (spec: AccumulatorSpec): number => {
    const identity = `${spec.kind}(${spec.args.map(identityOf).join()})${identityOfSettings(spec.settings)}`;
    if (!positions.has(identity)) positions.set(identity, accumulators.push(spec) - 1);
    return positions.get(identity) as number;
  };
  positionOf({ kind: 'count', args: [] });
  const outputs = aggregates.map(({ name, call }) => {
    const { needs, errors } = AGGREGATE_FUNCTIONS[call.name];
    const forNoise = isModelled ? (errors.noiseNeeds ?? needs)(call) : [];
    return { name, call, needs: needs(call).map(positionOf), noiseNeeds: forNoise.map(positionOf) };
  });
  const partial: PartialAggregateStep = {
    kind: 'partialAggregate',
    keys: keys.map(({ expr }) => expr),
    accumulators,
  };
  return { partial, keyNames: keys.map(({ name }) => name), outputs, isModelled };
}

/** The inference step: from the merged state to a row for each group. */
export function inferRows(
  { keyNames, outputs }: Aggregation,
  groups: MergedGroups,
  scaling: Scaling,
): Frame {
  const { length, keys, states } = groups;
  const infer = ({ call, needs }: Aggregation['outputs'][number]): Column =>
    AGGREGATE_FUNCTIONS[call.name].infer(
      needs.flatMap((position) => states[position]),
      { ...scaling, length },
      call,
    );
  const columns = [
    ...keyNames.map((name, i) => [name, LazyColumn.of(() => keys[i])] as const),
    ...outputs.map((output) => [output.name, LazyColumn.of(() => infer(output))] as const),
  ];
  return new Frame(length, new Map(columns));
}
