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

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
