import type { Accumulator, AccumulatorKind, AccumulatorSpec } from './accumulator.js';
import { greatest, least } from './extremes.js';
import { moments } from './moments.js';
import { count, total } from './totals.js';

const KINDS: Readonly<Record<string, AccumulatorKind>> = { count, total, least, greatest, moments };

export function createAccumulator({ kind, args }: AccumulatorSpec): Accumulator {
  return KINDS[kind].create(args.map((arg) => arg.type));
}

/** The names that a partial aggregate gives to the columns of its `index`-th accumulator. */
export function stateNames({ kind }: AccumulatorSpec, index: number): string[] {
  return Array.from({ length: KINDS[kind].width }, (_, part) => `state ${index}.${part}`);
}

export function keyName(index: number): string {
  return `key ${index}`;
}
