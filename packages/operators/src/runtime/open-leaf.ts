import {
  catchError,
  ignoreElements,
  map,
  Observable,
  of,
  ReplaySubject,
  switchMap,
  tap,
  throwError,
} from 'rxjs';
import {
  contentsOf,
  type Clustering,
  type Shape,
  type Source,
  type StateContents,
  type Table,
} from '@ballpark/core';
import { verifiedClustering } from '../clustering/declared.js';
import type { Plan } from '../plan/plan.js';
import { rowsIn, scanNode } from '../plan/scan-node.js';
import { statesNode } from '../plan/states-node.js';
import type { RunOptions } from './options.js';
import type { Leaf } from './query.js';

/** Wraps an error from the user's own Observable on its way through, since it is not ours to change. */
export class ForeignError {
  constructor(readonly error: unknown) {}
}

function openSource(source: Source, { partitionRows }: RunOptions): Observable<Table> {
  return new Observable<Table>((subscriber) => {
    const abort = new AbortController();
    source.open({ partitionRows, signal: abort.signal }).then(
      (table) => {
        subscriber.next(table);
        subscriber.complete();
      },
      (error: unknown) => subscriber.error(error),
    );
    return () => abort.abort();
  });
}

/** A schema is only known from the first state. Each run, as after a `switchMap`, is planned anew. */
export function openStates(states: Observable<unknown>): Observable<Plan> {
  return new Observable<Plan>((subscriber) => {
    let run: { readonly shape: Shape; readonly states: ReplaySubject<StateContents> } | undefined;
    const receive = (state: unknown): void => {
      const contents = contentsOf(state);
      if (run?.shape === contents.shape) return run.states.next(contents);
      run = { shape: contents.shape, states: new ReplaySubject<StateContents>(1) };
      run.states.next(contents);
      subscriber.next(statesNode(run.shape, run.states));
    };
    // `tap` rather than an observer, so that a synchronous source sees it when we unsubscribe.
    return states
      .pipe(
        catchError((error: unknown) => throwError(() => new ForeignError(error))),
        tap({ next: receive, complete: () => run?.states.complete() }),
        ignoreElements(),
      )
      .subscribe(subscriber);
  });
}

export function openScan(
  { source, defaultScheduler }: Extract<Leaf, { kind: 'source' }>,
  options: RunOptions,
): Observable<Plan> {
  const planScan = (table: Table): Observable<Plan> => {
    const scheduler = options.scheduler ?? defaultScheduler(rowsIn(table.partitions));
    const isDeclared = source.clusteredBy !== undefined && table.fields.length > 0;
    const checked: Observable<Clustering | undefined> = isDeclared
      ? verifiedClustering(table, source.clusteredBy, scheduler)
      : of(undefined);
    return checked.pipe(map((declared) => scanNode({ table, defaultScheduler, declared })));
  };
  return openSource(source, options).pipe(switchMap(planScan));
}
