import type { AccumulatorKind, AccumulatorSpec, CollectorKind } from './accumulator.js';
import { comoments } from './covariance.js';
import { customStates } from './custom.js';
import { greatest, least } from './extremes.js';
import { frequencies, unweightedFrequencies } from './frequencies.js';
import { moments } from './moments.js';
import { leastRanked } from './ranked.js';
import { count, total } from './totals.js';

const KINDS: Readonly<Record<string, AccumulatorKind | CollectorKind>> = {
  count,
  total,
  least,
  greatest,
  leastRanked,
  moments,
  comoments,
  frequencies,
  unweightedFrequencies,
  customStates,
};

export function accumulatorKind({ kind }: AccumulatorSpec): AccumulatorKind | CollectorKind {
  return KINDS[kind];
}

/** The names that a partial aggregate gives to the columns of its `index`-th accumulator. */
export function stateNames({ kind }: AccumulatorSpec, index: number): string[] {
  return Array.from({ length: KINDS[kind].width }, (_, part) => `state ${index}.${part}`);
}

export function keyName(index: number): string {
  return `key ${index}`;
}
