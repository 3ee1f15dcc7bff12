import type { Edf, State } from 'ballpark';
import { lastValueFrom, tap } from 'rxjs';

export interface Timing {
  /** Until the first state that has a row. */
  readonly firstMs: number;
  /** Whether that state came before the final one. */
  readonly hasEstimate: boolean;
  readonly finalMs: number;
  readonly states: number;
  readonly final: State;
}

/** Runs an edf to its end. The time includes making the final rows, as DuckDB's does. */
export async function timeEdf(edf: Edf): Promise<Timing> {
  const start = performance.now();
  let [firstMs, states, hasEstimate] = [NaN, 0, false];
  const observe = (state: State): void => {
    states++;
    hasEstimate ||= !state.isFinal && state.numRows > 0;
    if (Number.isNaN(firstMs) && state.numRows > 0) firstMs = performance.now() - start;
  };
  const final = await lastValueFrom(edf.pipe(tap(observe)));
  final.rows();
  return { firstMs, hasEstimate, finalMs: performance.now() - start, states, final };
}

export async function timeMs(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The results of `runs` rounds, after some that do not count. Rounds are numbered from 1. */
export async function repeat<Result>(
  warmUps: number,
  runs: number,
  work: (round: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let round = 1; round <= warmUps + runs; round++) results.push(await work(round));
  return results.slice(warmUps);
}

export function known(values: readonly number[]): number[] {
  return values.filter((value) => !Number.isNaN(value));
}

/** The median of each figure over the rounds. */
export function medians<Name extends string>(
  rounds: readonly Readonly<Record<Name, number>>[],
): Record<Name, number> {
  const names = Object.keys(rounds[0]) as Name[];
  const entries = names.map((name) => [name, median(known(rounds.map((round) => round[name])))]);
  return Object.fromEntries(entries) as Record<Name, number>;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
