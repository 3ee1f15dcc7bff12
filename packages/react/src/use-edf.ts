import { useCallback, useEffect, useMemo, useState, type DependencyList } from 'react';
import { Subject, takeUntil, type Observable } from 'rxjs';

/** `'stopped'` means that the run has ended on an estimate, or that there is no query. */
export type EdfStatus = 'running' | 'stopped' | 'final' | 'failed';

interface Progress<State> {
  /** The latest state of the current query. It stays after a stop or a failure. */
  readonly state: State | undefined;
  readonly status: EdfStatus;
  readonly error: unknown;
}

export interface EdfResult<State> extends Progress<State> {
  /** Ends the run at its latest state. */
  stop(): void;
}

type Query<State> = Observable<State> | null | undefined;

const STARTING: Progress<never> = { state: undefined, status: 'running', error: undefined };
const IDLE: Progress<never> = { ...STARTING, status: 'stopped' };

// Other hooks may adjust their state during a render too, and so change the query a few times.
const MOST_CHANGES_IN_ONE_RENDER = 10;

/**
 * An edf that is made in each render would start again with each of its own states, for ever. Setting
 * state here repeats the render with the same props, so only such an edf keeps changing.
 */
function useLoopGuard(query: object): void {
  const [seen, setSeen] = useState({ query, changes: 0 });
  if (seen.changes > MOST_CHANGES_IN_ONE_RENDER) {
    throw new Error(
      'useEdf() needs the same edf between renders. Pass a function, and dependencies that stay the same.',
    );
  }
  if (seen.query !== query) setSeen({ query, changes: seen.changes + 1 });
  else if (seen.changes > 0) setSeen({ query, changes: 0 });
}

/**
 * Runs an edf for as long as the component is mounted, and gives its latest state. Another edf cancels
 * the run. So pass one that stays the same between renders, or a function with its dependencies.
 *
 * @example const { state, status } = useEdf(() => flights.pipe(where(col('origin').eq(origin))), [origin]);
 */
export function useEdf<State extends { readonly isFinal: boolean }>(
  edf: Query<State>,
): EdfResult<State>;
export function useEdf<State extends { readonly isFinal: boolean }>(
  makeEdf: () => Query<State>,
  dependencies: DependencyList,
): EdfResult<State>;
export function useEdf<State extends { readonly isFinal: boolean }>(
  given: Query<State> | (() => Query<State>),
  dependencies: DependencyList = [],
): EdfResult<State> {
  const query = useMemo(
    () => ({ edf: typeof given === 'function' ? given() : given, stops: new Subject<void>() }),
    typeof given === 'function' ? dependencies : [given],
  );
  // With its query, so that not even one render shows an earlier query's rows as this one's.
  const [latest, setLatest] = useState<readonly [object, Progress<State>]>();
  useLoopGuard(query);

  useEffect(() => {
    let state: State | undefined;
    const show = (status: EdfStatus, error?: unknown): void =>
      setLatest([query, { state, status, error }]);
    const subscription = query.edf?.pipe(takeUntil(query.stops)).subscribe({
      next: (next) => show((state = next).isFinal ? 'final' : 'running'),
      error: (error: unknown) => show('failed', error),
      complete: () => state?.isFinal || show('stopped'),
    });
    return () => subscription?.unsubscribe();
  }, [query]);

  const stop = useCallback(() => query.stops.next(), [query]);
  const progress = latest?.[0] === query ? latest[1] : query.edf ? STARTING : IDLE;
  return useMemo(() => ({ ...progress, stop }), [progress, stop]);
}
