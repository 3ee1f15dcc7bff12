import { Subject, takeUntil, tap } from 'rxjs';
import type { AnyRow, State } from '@ballpark/core';
import { checkedEdf, type Edf } from '../runtime/edf.js';
import { finalState } from './final-state.js';

/** A running query that can be asked for its latest state. */
export interface Watch<Row = AnyRow> {
  /** The latest state, or `undefined` before the first. It throws the error of a failed run. */
  get(): State<Row> | undefined;
  readonly isFinal: boolean;
  /** The exact answer. It rejects if the run fails, or is stopped first. */
  getFinal(): Promise<State<Row>>;
  /** Stops the work. `get()` keeps the latest state. */
  stop(): void;
}

/**
 * Starts an edf, for code that would rather ask for states than subscribe to them.
 *
 * @example const run = watch(query); setTimeout(() => console.log(run.get()?.rows()), 100);
 */
export function watch<Row>(edf: Edf<Row>): Watch<Row> {
  const stopped = new Subject<void>();
  let latest: State<Row> | undefined;
  let failure: { readonly error: unknown } | undefined;
  const final = finalState(
    checkedEdf(edf).pipe(
      tap({ next: (state) => (latest = state), error: (error: unknown) => (failure = { error }) }),
      takeUntil(stopped),
    ),
  );
  // Nobody need ask for the final state, and then its rejection must not end the process.
  final.catch(() => undefined);
  return {
    get: () => {
      if (failure) throw failure.error;
      return latest;
    },
    get isFinal(): boolean {
      return latest?.isFinal ?? false;
    },
    getFinal: () => final,
    stop: () => stopped.next(),
  };
}
